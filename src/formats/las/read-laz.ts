import { copcChunkBoxes } from './copc.ts';
import type { ByteSource } from '../../core/cloud.ts';
import { readSpare, viewOf } from '../bytes/byte-reader.ts';
import { POINT_FORMATS, unsupportedLas, type LasHeader } from './header.ts';
import { decodeLasPoints, FIRST_LAYERED_FORMAT, type LasLayout } from './points.ts';
import { readChunkTable, TABLE_POINTER_BYTES } from './laz-chunks.ts';
import { decompressChunk, lazWasmOf, loadLazPerf, type LazPerf } from './laz-codec.ts';
import { corrupt, type Chunk, type PointRun, type ReadOptions } from '../points/point-reader.ts';

/** LASzip's numbers for the parts of a record. */
const ITEM = {
  bytes: 0,
  point: 6,
  time: 7,
  rgb: 8,
  point14: 10,
  rgb14: 11,
  rgbNir14: 12,
  wave14: 13,
  bytes14: 14,
};

/** The parts of each point format that can be read, without extra bytes. */
const FORMAT_ITEMS: Partial<Record<number, number[]>> = {
  0: [ITEM.point],
  1: [ITEM.point, ITEM.time],
  2: [ITEM.point, ITEM.rgb],
  3: [ITEM.point, ITEM.time, ITEM.rgb],
  6: [ITEM.point14],
  7: [ITEM.point14, ITEM.rgb14],
  8: [ITEM.point14, ITEM.rgbNir14],
  9: [ITEM.point14, ITEM.wave14],
  10: [ITEM.point14, ITEM.rgbNir14, ITEM.wave14],
};

/** Formats from 6 on keep each attribute in a layer of its own. Every extra byte adds one more. */
const FORMAT_LAYERS: Record<number, number> = { 6: 9, 7: 10, 8: 11, 9: 10, 10: 12 };
const LAYER = { xy: 0, z: 1, class: 2, flags: 3, scanAngle: 5, sourceId: 7, time: 8, rgb: 9 };
/** laz-perf reads the last three whenever the xy layer says that they changed, even if they are empty. */
const NEEDED_LAYERS = [
  LAYER.xy,
  LAYER.z,
  LAYER.class,
  LAYER.flags,
  LAYER.scanAngle,
  LAYER.sourceId,
  LAYER.time,
];

/** A chunk of more points than this is decoded piece by piece as it is read, so that its points are never all in memory. */
const MAX_PACKED_POINTS = 2 ** 20;

/** A compressed chunk: the layout of its records, and their number. */
export interface LazLayout extends LasLayout {
  points: number;
}

/** This thread's decoder, for the bytes that it was made from. */
const decoders = new WeakMap<ArrayBuffer, Promise<LazPerf>>();

function* runsOf(lazPerf: LazPerf, stored: Uint8Array, layout: LazLayout): Generator<PointRun> {
  const isLayered = layout.pointFormat >= FIRST_LAYERED_FORMAT;
  const slim = isLayered ? slimLayout(layout) : layout;
  const chunk = isLayered ? slimChunk(stored, layout.points, layout, slim) : stored;
  for (const records of decompressChunk(lazPerf, chunk, layout.points, slim))
    yield decodeLasPoints(records, slim);
}

export async function decodeLazChunk(
  stored: Uint8Array,
  layout: LazLayout,
  wasm: ArrayBuffer,
): Promise<PointRun[]> {
  if (!decoders.has(wasm)) decoders.set(wasm, loadLazPerf(wasm));
  try {
    return [...runsOf(await decoders.get(wasm)!, stored, layout)];
  } catch (error) {
    // A damaged file must not affect the next.
    decoders.delete(wasm);
    throw error;
  }
}

/** Lists the chunks of a LAZ or COPC file. */
export async function* readLazPoints(
  source: ByteSource,
  header: LasHeader,
  options: ReadOptions,
): AsyncGenerator<Chunk> {
  if (header.count === 0) return;
  const chunks = await readChunkTable(source, header, checkCompression(header));
  const boxes = options.within && (await copcChunkBoxes(source, header));
  const { pointFormat, recordLength, scale, offset } = header;
  let [done, next] = [0, header.pointsStart + TABLE_POINTER_BYTES];
  for (const { points, bytes } of chunks) {
    const start = next;
    next += bytes;
    if (points === 0) continue;
    const settings: LazLayout = { pointFormat, recordLength, scale, offset, points };
    const load = (): Promise<Uint8Array<ArrayBuffer>> => readSpare(source, start, bytes);
    const box = boxes?.get(start);
    if (points <= MAX_PACKED_POINTS) {
      yield { encoding: 'laz', settings, load, box, progress: (done += points) / header.count };
    } else {
      for (const run of runsOf(await loadLazPerf(await lazWasmOf(options)), await load(), settings))
        yield { ...run, progress: (done += run.positions.length / 3) / header.count };
    }
  }
}

/**
 * Returns the points in a chunk. laz-perf never looks at the LASzip record: it assumes the usual items
 * at the usual versions, and decodes anything else to wrong values.
 */
function checkCompression({ records, pointFormat, recordLength }: LasHeader): number {
  const view = viewOf(records.laszip ?? new Uint8Array(0));
  const word = (at: number): number => view.getUint16(at, true);
  if (view.byteLength < 34 || view.byteLength < 34 + 6 * word(32))
    throw corrupt('The file is marked as LAZ, but its LASzip record is missing or damaged');
  const items = Array.from({ length: word(32) }, (_, i) => {
    const at = 34 + 6 * i;
    return { type: word(at), bytes: word(at + 2), version: word(at + 4) };
  });

  const layered = pointFormat >= FIRST_LAYERED_FORMAT;
  // The compressor that goes with a point format has the same number as the version of its items.
  const generation = layered ? 3 : 2;
  const usual = FORMAT_ITEMS[pointFormat];
  if (!usual) throw unsupportedLas(`LAZ with the waveform point format ${pointFormat}`);
  if (word(0) !== generation || word(2) !== 0)
    throw unsupportedLas(
      `LAZ with compressor ${word(0)} and coder ${word(2)} for point format ${pointFormat}`,
    );
  const extra = recordLength > POINT_FORMATS[pointFormat].length ? [layered ? ITEM.bytes14 : ITEM.bytes] : [];
  if (items.map(({ type }) => type).join() !== [...usual, ...extra].join())
    throw unsupportedLas(`LAZ whose compressed items are not those of point format ${pointFormat}`);
  if (items.reduce((sum, { bytes }) => sum + bytes, 0) !== recordLength)
    throw corrupt('The LASzip record and the LAS header disagree about the length of a point');
  const odd = items.find(({ version }) => version !== generation);
  if (odd) throw unsupportedLas(`LAZ with version ${odd.version} compression`);
  return view.getUint32(12, true);
}

/** The smallest layered format that holds the file's positions, classes and colours. */
function slimLayout({ pointFormat: stored, scale, offset }: LasLayout): LasLayout {
  const pointFormat = POINT_FORMATS[stored].colorAt === undefined ? 6 : 7;
  return { pointFormat, recordLength: POINT_FORMATS[pointFormat].length, scale, offset };
}

/**
 * Rewrites a layered chunk with only what positions, classes and colours need. That steps over the waveform layer, which
 * laz-perf does not know, and saves decoding the rest: an empty layer means "as in the first point".
 * A chunk is its first record, its point count, the length of each layer, then the layers.
 */
function slimChunk(chunk: Uint8Array, points: number, header: LasLayout, slim: LasLayout): Uint8Array {
  const { pointFormat, recordLength } = header;
  const layers = FORMAT_LAYERS[pointFormat] + recordLength - POINT_FORMATS[pointFormat].length;
  const view = viewOf(chunk);
  let from = recordLength + 4 + 4 * layers;
  if (from > chunk.length || view.getUint32(recordLength, true) !== points)
    throw corrupt('A chunk of the LAZ file does not hold the points that the file promises');

  const result = new Uint8Array(chunk.length);
  const resultView = viewOf(result);
  result.set(chunk.subarray(0, slim.recordLength));
  resultView.setUint32(slim.recordLength, points, true);
  let to = slim.recordLength + 4 + 4 * FORMAT_LAYERS[slim.pointFormat];
  for (let layer = 0; layer < layers; layer++) {
    const length = view.getUint32(recordLength + 4 + 4 * layer, true);
    if (from + length > chunk.length || (layer === LAYER.xy && length === 0 && points > 1))
      throw corrupt('The layers of a chunk of the LAZ file are damaged');
    if (NEEDED_LAYERS.includes(layer) || (layer === LAYER.rgb && slim.pointFormat === 7)) {
      resultView.setUint32(slim.recordLength + 4 + 4 * layer, length, true);
      result.set(chunk.subarray(from, from + length), to);
      to += length;
    }
    from += length;
  }
  return result.subarray(0, to);
}
