import type { PointBatch, ScanStore } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { Box } from '../../core/grid/grid.ts';
import type { PointOptions } from '../../core/job/spec.ts';
import type { Threads } from '../../core/threads.ts';
import type { Georeference } from './wkt.ts';

/** The most points in a batch. */
export const BATCH_POINTS = 262_144;

/** The most points in a cloud: the solver numbers them in 32 bits and keeps the last number for "none". */
const MAX_POINTS = 2 ** 32 - 2;

/** What reading needs from its surroundings. */
export interface ReadOptions extends PointOptions {
  /** The bytes of `laz-perf.wasm`. Called only for LAZ and COPC files. */
  loadLazWasm(): Promise<ArrayBuffer>;
  /** Checked between chunks, also by later calls of `batches()`. */
  signal?: AbortSignal;
  threads?: Threads;
  store?: ScanStore;
  /** No point outside this box will be asked for, so a chunk that its file places outside it need never be read. */
  within?: Box;
  /**
   * Called for each run of a pass that only surveys the scan. During the call, `batch` gives the points with their
   * colours at the depth seen so far, or nothing if the points so far seem to be in degrees.
   */
  onPreview?: (batch: () => PointBatch | undefined) => void;
  /** How much of that pass is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** Red, green and blue of each point, at the depth that the file uses. */
export type RawColors = Uint8Array | Uint16Array | Float32Array;

/** Up to `BATCH_POINTS` points as the file has them, finite or not. */
export interface PointRun {
  positions: Float64Array;
  colors?: RawColors;
  /** The LAS class of each. */
  classes?: Uint8Array;
  /** The numbers of the points that LAS flags as withheld. */
  withheld?: number[];
  /** Where the points have been posed: the numbers of those that were at 0 0 0 before. */
  atScanner?: number[];
}

/** A chunk that its reader had to decode itself. */
export interface RawBatch extends PointRun {
  /** How much of the input is read with this chunk, from 0 to 1. */
  progress: number;
}

/** As decode-chunk.ts lists them. */
export type Encoding = 'las' | 'laz' | 'records' | 'e57' | 'table';

/** A chunk that any thread can decode. It costs nothing unless it is loaded. */
export interface PackedChunk {
  encoding: Encoding;
  /** What its decoder takes besides the bytes, as plain data. */
  settings: unknown;
  /** Its bytes, in a spare buffer. */
  load(): Promise<Uint8Array<ArrayBuffer>>;
  /** A box that holds its points, where the format guarantees one. */
  box?: Box;
  progress: number;
}

export type Chunk = RawBatch | PackedChunk;

export interface DecodedChunk {
  runs: PointRun[];
  /** What else the decoder noticed, for the reader's `Tally`. */
  tally?: unknown;
}

/** Reports something odd about the file, in words for its user. */
export type Warn = (message: string) => void;

/** Adds up, in order, what the decoder noticed in each chunk. Totals are stored as JSON. Either method may refuse the file. */
export interface Tally<Total = unknown> {
  add(before: Total | undefined, chunk: Total): Total;
  finish(total: Total, warn: Warn): void;
}

/** An input whose header is understood. Each format's `open` function returns one. */
export interface PointReader {
  format: string;
  /** Lists the chunks from the start, the same each time. They may be empty. */
  read(warn: Warn): AsyncIterable<Chunk> | Iterable<Chunk>;
  /** Set if none of its chunks is packed. */
  isSequential?: boolean;
  tally?: Tally;
  /** What the header says of the points. The box is where they would lie if it is right. */
  claimed?: { points: number; box?: Box };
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
  const message = `The file is not a point cloud that isofront can read: ${cause}. Use LAS, LAZ, E57, PLY, PCD, PTX, NPY, OBJ or XYZ text.`;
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
