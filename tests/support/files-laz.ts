import { BitModel, SymbolModel } from '../../src/formats/las/arithmetic-decoder.ts';
import { lasFile, lasRecords, words, type LasSpec } from './files-las.ts';

/** A LAZ file to build. */
interface LazSpec extends LasSpec {
  /**
   * Points in each chunk, 1 by default. Up to 4, and only in format 0: that far, the predictor of
   * x and y is still zero, so this small encoder need not have one.
   */
  chunkPoints?: number;
  variableChunks?: boolean;
  /** The chunk size that says so. */
  variableMark?: number;
  /** Puts the offset of the chunk table at the end, as a writer to a pipe does. */
  streamed?: boolean;
  compressor?: number;
  itemVersion?: number;
}

/** Type, bytes and layers of LASzip's items. */
type Item = [number, number, number];
const POINT: Item = [6, 20, 0];
const TIME: Item = [7, 8, 0];
const RGB: Item = [8, 6, 0];
const WAVE: Item = [9, 29, 0];
const POINT14: Item = [10, 30, 9];
const RGB14: Item = [11, 6, 1];
const RGB_NIR14: Item = [12, 8, 2];
const WAVE14: Item = [13, 29, 1];
const ITEMS = [
  ...[[], [TIME], [RGB], [TIME, RGB], [TIME, WAVE], [TIME, RGB, WAVE]].map((rest) => [POINT, ...rest]),
  ...[[], [RGB14], [RGB_NIR14], [WAVE14], [RGB_NIR14, WAVE14]].map((rest) => [POINT14, ...rest]),
];

/** Keeps the low end of the interval as one big number, so that carries need no handling. */
class Encoder {
  #low = 0n;
  #length = 2 ** 32 - 1;
  #bytes = 4;

  symbol(model: SymbolModel | BitModel, symbol: number): void {
    const unit = this.#length >>> model.shift;
    const low = model.starts[symbol] * unit;
    this.#narrow(
      low,
      (symbol + 1 < model.starts.length ? model.starts[symbol + 1] * unit : this.#length) - low,
    );
    model.record(symbol);
  }

  bits(count: number, value: number): void {
    if (count > 19) {
      this.bits(16, value & 0xffff);
      this.bits(count - 16, value >>> 16);
    } else this.#narrow(value * (this.#length >>> count), this.#length >>> count);
  }

  /** A coder of differences. It returns their width in bits. */
  integers(): (difference: number, context: number) => number {
    const widths: SymbolModel[] = [];
    const leading: (SymbolModel | BitModel)[] = [new BitModel()];
    return (difference, context) => {
      const width = 32 - Math.clz32(difference <= 0 ? -difference : difference - 1);
      const code = width === 0 ? difference : difference < 0 ? difference + 2 ** width - 1 : difference - 1;
      const raw = Math.max(0, width - 8);
      this.symbol((widths[context] ??= new SymbolModel(33)), width);
      this.symbol((leading[width] ??= new SymbolModel(1 << (width - raw))), code >>> raw);
      if (raw > 0) this.bits(raw, code % 2 ** raw);
      return width;
    };
  }

  finish(): Buffer {
    return Buffer.from(this.#low.toString(16).padStart(2 * this.#bytes, '0'), 'hex');
  }

  #narrow(low: number, length: number): void {
    this.#low += BigInt(low);
    for (this.#length = length; this.#length < 2 ** 24; this.#length *= 256, this.#bytes++) this.#low <<= 8n;
  }
}

/** Builds a LAZ file. Successive points of a chunk must differ by less than 2^31. */
export function lazFile(spec: LazSpec): Buffer {
  const { format = 0, extraBytes = 0, chunkPoints = 1, variableChunks = false } = spec;
  const generation = format > 5 ? 3 : 2;
  const extra: Item[] = extraBytes > 0 ? [[format > 5 ? 14 : 0, extraBytes, extraBytes]] : [];
  const items = [...ITEMS[format], ...extra];
  const description = Buffer.alloc(34);
  description.writeUInt16LE(spec.compressor ?? generation);
  description.writeUInt32LE(variableChunks ? (spec.variableMark ?? 0xffffffff) : chunkPoints, 12);
  description.writeUInt16LE(items.length, 32);
  const itemWords = words(items.flatMap(([type, bytes]) => [type, bytes, spec.itemVersion ?? generation]));
  const laszip = { user: 'laszip encoded', id: 22204, data: Buffer.concat([description, itemWords]) };

  const records = lasRecords(spec);
  const layers = items.reduce((sum, item) => sum + item[2], 0);
  const table = new Encoder();
  const entry = table.integers();
  const chunks: Buffer[] = [];
  for (let lastPoints = 0; records.length > 0;) {
    const run = records.splice(0, chunkPoints);
    const chunk = format > 5 ? layeredChunk(run[0], layers) : pointwiseChunk(run);
    if (variableChunks) entry(run.length - lastPoints, 0);
    entry(chunk.length - (chunks.at(-1)?.length ?? 0), 1);
    chunks.push(chunk);
    lastPoints = run.length;
  }
  const int64 = (value: number): Uint8Array => new Uint8Array(BigInt64Array.of(BigInt(value)).buffer);
  return lasFile({ ...spec, records: [...(spec.records ?? []), laszip] }, (start) => {
    const body = Buffer.concat(chunks);
    const pointer = int64(start + 8 + body.length);
    const rest = [body, new Uint8Array(Uint32Array.of(0, chunks.length).buffer), table.finish()];
    return Buffer.concat(spec.streamed ? [int64(-1), ...rest, pointer] : [pointer, ...rest]);
  });
}

function pointwiseChunk(records: Buffer[]): Buffer {
  const encoder = new Encoder();
  const changes = new SymbolModel(64);
  const [x, y, z] = [encoder.integers(), encoder.integers(), encoder.integers()];
  for (let i = 1; i < records.length; i++) {
    const step = (at: number): number => records[i].readInt32LE(at) - records[i - 1].readInt32LE(at);
    encoder.symbol(changes, 0);
    const xWidth = x(step(0), 0);
    const yWidth = y(step(4), Math.min(xWidth & ~1, 20));
    z(i === 1 ? records[i].readInt32LE(8) : step(8), Math.min(((xWidth + yWidth) >> 1) & ~1, 18));
  }
  return Buffer.concat([records[0], encoder.finish()]);
}

/** One point, and four bytes in every layer, which a lone point does not use. */
function layeredChunk(record: Buffer, layers: number): Buffer {
  const sizes = Uint32Array.of(1, ...Array<number>(layers).fill(4));
  return Buffer.concat([record, new Uint8Array(sizes.buffer), Buffer.alloc(4 * layers)]);
}
