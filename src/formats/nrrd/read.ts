import type { ByteSource } from '../../core/cloud.ts';
import { volumeOf } from '../../core/grid/grid.ts';
import type { PlacedVolume } from '../../core/field/volume.ts';
import { BLOCK_BYTES, latin1, readBlocks } from '../bytes/byte-reader.ts';
import { nrrdFrame, nrrdGrid, nrrdType, readNrrdHeader, unsupportedNrrd } from './header.ts';
import { corrupt, quoted } from '../points/point-reader.ts';
import { SCALAR_BYTES } from '../bytes/record-decoder.ts';
import { decodeValues, tooFewValues, type VolumeOptions } from '../volume/values.ts';

type Pieces = AsyncIterable<Uint8Array>;

/** Bounds what may be passed over before the values, and the length of a value as text. */
const MAX_SKIP = 2 ** 24;
const MAX_WORD = 400;

/** Deflate packs no better than this. */
const MAX_PACKING = 1032;

async function* afterBytes(pieces: Pieces, count: number): Pieces {
  let left = count;
  for await (const piece of pieces) {
    if (left < piece.length) yield piece.subarray(left);
    left = Math.max(0, left - piece.length);
  }
}

async function afterLines(source: ByteSource, start: number, lines: number): Promise<number> {
  const bytes = await source.read(start, lines > 0 ? MAX_SKIP : 0);
  let at = 0;
  for (let line = 0; line < lines; line++) {
    at = bytes.indexOf(0x0a, at) + 1;
    if (at === 0) throw corrupt('The NRRD file has fewer lines than it says to skip');
  }
  return start + at;
}

async function* fromHex(pieces: Pieces): Pieces {
  let odd = '';
  for await (const piece of pieces) {
    const digits = odd + latin1(piece).replace(/\s/g, '');
    if (/[^\da-f]/i.test(digits))
      throw corrupt('The NRRD file has other characters among its hexadecimal digits');
    yield new Uint8Array(digits.length >> 1).map((_, i) => parseInt(digits.slice(2 * i, 2 * i + 2), 16));
    odd = digits.slice(digits.length & ~1);
  }
}

async function parseValues(pieces: Pieces, count: number, options: VolumeOptions): Promise<Float32Array> {
  const values = new Float32Array(count);
  let [filled, rest] = [0, ''];
  const add = (word: string): void => {
    if (word === '' || filled === count) return;
    values[filled] = Number(word.replace(/inf(inity)?$/i, 'Infinity'));
    if (Number.isNaN(values[filled++]) && !/nan/i.test(word))
      throw corrupt(`The NRRD file has ${quoted(word)} among its numbers`);
  };
  for await (const piece of pieces) {
    options.signal?.throwIfAborted();
    const words = (rest + latin1(piece)).split(/[\s,]+/);
    rest = words.pop() ?? '';
    words.forEach(add);
    options.onProgress?.(filled / count);
    if (filled === count) return values;
    if (rest.length > MAX_WORD) throw corrupt(`The NRRD file has ${quoted(rest)} among its numbers`);
  }
  add(rest);
  if (filled < count) throw tooFewValues(filled, count);
  return values;
}

/** Reads NRRD with an attached header, in the encodings raw, gzip, text and hex. */
export async function readNrrd(source: ByteSource, options: VolumeOptions): Promise<PlacedVolume> {
  const header = await readNrrdHeader(source);
  const { fields } = header;
  const [grid, type, frame] = [nrrdGrid(header), nrrdType(header), nrrdFrame(header)];
  const encoding = (fields.get('encoding') ?? '')
    .toLowerCase()
    .replace(/^(text|ascii)$/, 'txt')
    .replace(/^gz$/, 'gzip');
  if (!['raw', 'gzip', 'txt', 'hex'].includes(encoding))
    throw unsupportedNrrd(
      `The NRRD encoding ${quoted(encoding)}`,
      'Convert it with "unu save -f nrrd -e gzip"',
    );
  const endian = fields.get('endian')?.toLowerCase();
  if (encoding !== 'txt' && SCALAR_BYTES[type] > 1 && endian !== 'little' && endian !== 'big')
    throw corrupt('The NRRD header does not say which byte of a value comes first');
  const [lineSkip, byteSkip] = ['lineskip', 'byteskip'].map((name) => Number(fields.get(name) ?? 0));
  if (
    ![lineSkip, byteSkip + Number(encoding === 'raw')].every(
      (skip) => Number.isInteger(skip) && skip >= 0 && skip <= MAX_SKIP,
    )
  ) {
    throw corrupt('The NRRD header says to skip an impossible number of lines or bytes');
  }
  options.checkGrid(grid);

  const count = volumeOf(grid.size);
  const bytes = count * (encoding === 'txt' ? 1 : SCALAR_BYTES[type]);
  const start = await afterLines(source, header.bodyStart, lineSkip);
  if (bytes > (source.size - start) * (encoding === 'gzip' ? MAX_PACKING : 1))
    throw corrupt(`The NRRD header promises ${count} values, but the file is cut off`);
  let pieces: Pieces = readBlocks(
    source,
    byteSkip === -1 ? source.size - bytes : start,
    source.size,
    BLOCK_BYTES,
  );
  if (encoding === 'gzip') {
    const { gunzip } = await import('../bytes/gzip-stream.ts');
    const body: ByteSource = {
      name: source.name,
      size: source.size - start,
      read: (offset, length) => source.read(start + offset, length),
    };
    pieces = gunzip(body, options.signal, bytes + byteSkip);
  }
  pieces = afterBytes(pieces, Math.max(0, byteSkip));
  if (encoding === 'txt') return { ...frame, grid, values: await parseValues(pieces, count, options) };
  const layout = { type, littleEndian: endian !== 'big' };
  return {
    ...frame,
    grid,
    values: await decodeValues(encoding === 'hex' ? fromHex(pieces) : pieces, layout, count, options),
  };
}
