import type { Columns, PointBatch } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { Box } from '../../core/grid/grid.ts';
import type { Georeference } from './wkt.ts';

/** The most points in a batch. */
export const BATCH_POINTS = 262_144;

/** The most points in a cloud: the solver numbers them in 32 bits and keeps the last number for "none". */
const MAX_POINTS = 2 ** 32 - 2;

/** What reading needs from its surroundings. */
export interface ReadOptions {
  /** The bytes of `laz-perf.wasm`. Called only for LAZ and COPC files. */
  loadLazWasm(): Promise<ArrayBuffer>;
  /** Checked between batches, also by later calls of `batches()`. */
  signal?: AbortSignal;
  columns?: Columns;
  /**
   * Shown each batch of finite points in the first pass. During the call, `preview` gives the batch with its
   * colours at the depth seen so far, or nothing if the points so far seem to be in degrees.
   */
  onPoints?(positions: Float64Array, preview: () => PointBatch | undefined): void;
  /** How much of the first pass is done, from 0 to 1. */
  onProgress?(fraction: number): void;
}

/** Red, green and blue of each point, at the depth that the file uses. */
export type RawColors = Uint8Array | Uint16Array | Float32Array;

/** Up to `BATCH_POINTS` points as the file has them, finite or not. Nobody changes them afterwards. */
export interface RawBatch {
  positions: Float64Array;
  colors?: RawColors;
  /** How much of the input is read with this batch, from 0 to 1. */
  progress: number;
}

/** Reports something odd about the file, in words for its user. */
export type Warn = (message: string) => void;

/** An input whose header is understood. Each format's `open` function returns one. */
export interface PointReader {
  format: string;
  /** Decodes from the start, giving the same points each time. Batches may be empty. */
  read(warn: Warn): AsyncIterable<RawBatch>;
  /** What the header says about the coordinates, as far as the box round the points bears it out. */
  describe?(extent: Box, warn: Warn): Georeference;
}

/** A count with its noun, for messages: "1 point", "1,065 points". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Text from a file, short and printable, for messages. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** The error for a file that contradicts its format. `cause` is a sentence without its full stop. */
export function corrupt(cause: string): IsofrontError {
  return new IsofrontError('corrupt-file', `${cause}. Copy, download or export the file again.`);
}

/** The error for a file that is in none of our formats. `cause` continues a sentence. */
export function unknownFormat(cause: string): IsofrontError {
  const message = `The file is not a point cloud that isofront can read: ${cause}. Use LAS, LAZ, E57, PLY, PCD, PTX, NPY or XYZ text.`;
  return new IsofrontError('unknown-format', message);
}

/** Refuses a count that is past the limit. */
export function checkPointLimit(count: number): void {
  if (count <= MAX_POINTS) return;
  const message =
    `The file claims ${counted(count, 'point')}; the limit is ${counted(MAX_POINTS, 'point')}. ` +
    'If it really holds so many, thin it or split it into tiles.';
  throw new IsofrontError('input-too-large', message);
}
