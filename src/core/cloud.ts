import type { BlobLike } from './checksum.ts';
import type { Box, Vec3 } from './grid/grid.ts';
import type { LocalFrame } from './grid/local-frame.ts';

/** Bytes that can be read in any order, wherever they live. */
export interface ByteSource {
  /** The file's name, for messages and as a hint of its format. May be empty. */
  readonly name: string;
  readonly size: number;
  /** The blob that has the bytes, if one does. */
  readonly blob?: BlobLike;
  /**
   * The bytes from `offset`: `length` of them, or fewer at the end of the source.
   * They may be a view, at any alignment, of a shared cache: do not change them.
   */
  read(offset: number, length: number): Promise<Uint8Array>;
  /** The same, for a reader that goes straight on. It takes `buffer`, and gives the bytes in its memory. */
  readInto?: (offset: number, length: number, buffer: ArrayBuffer) => Promise<Uint8Array<ArrayBuffer>>;
}

/** Points before they are read: a file, or a caller's arrays as bytes. */
export type PointInput =
  | { type: 'file'; bytes: ByteSource }
  | { type: 'arrays'; positions: ByteSource; precision: 32 | 64; colors?: ByteSource };

/** Which columns of a text file to read: each a name from its header, in any letter case, or a number from 1. */
export interface Columns {
  x: string | number;
  y: string | number;
  z: string | number;
  /** Give all three colours, or none. */
  red?: string | number;
  green?: string | number;
  blue?: string | number;
}

/** A place between two chunks of a scan: an input, and the number of its chunks before that place. */
export type ScanCursor = [input: number, chunk: number];

/** A run of finite points. It is on loan until the next is asked for, and is not changed. */
export interface PointBatch {
  /** x, y, z of each point, in the input's own coordinates. */
  positions: Float64Array;
  /** Red, green, blue of each point, from 0 to 255. */
  colors?: Uint8Array;
  /** The LAS class of each point. */
  classes?: Uint8Array;
  /** How much of the pass is done, from 0 to 1. */
  progress?: number;
  /** Set on the last batch of a chunk: where a pass could go on from. */
  next?: ScanCursor;
}

/** Facts about a point cloud as the file has it, counted from its finite points. */
export interface CloudInfo {
  /** The detected format, in lower case, such as `las`, `laz`, `copc`, `ply` or `xyz`; several are joined by `+`. */
  format: string;
  /** The number of points. */
  points: number;
  /** Lowest x, y and z. */
  min: Vec3;
  /** Highest x, y and z. */
  max: Vec3;
  /** Mean x, y and z. */
  centroid: Vec3;
  /** False too when colour fields exist but are all zero. */
  hasColor: boolean;
  /** Mean red, green and blue, from 0 to 255. */
  meanColor?: Vec3;
  /** For LAS, LAZ and COPC: the number of points of each class, before any filter. */
  classes?: Record<number, number>;
  /** The coordinate reference system, as `EPSG:code` or as WKT. */
  crs?: string;
  /** The unit of length, such as `metre`, `foot` or `US survey foot`. */
  unit?: string;
  /** The unit of z, if a job converts it: to `unit`, or for a cloud in degrees to metres. */
  heightUnit?: string;
  /** For a cloud with a `heightUnit` that is not in degrees: its box as a job has it, with z in `unit`. */
  converted?: Box;
  /** For a cloud in degrees: the frame in which it is solved, and a box round it there, in metres. */
  local?: Box & { frame: LocalFrame };
  /** Offered when a few stray points stretch the grid: `bounds` for a job that leaves them out. */
  crop?: Box;
  /** Set by a `quick` inspection that did not read every point. The count and the box are then the headers', or else guessed from the first points. */
  estimated?: 'header' | 'guess';
  /** What was odd about the file, in words for its user. */
  warnings: string[];
}

/** A part of a cloud, in whole chunks. */
export interface CloudPart {
  /** Chunks that lie outside it are left out. */
  box?: Box;
  from?: ScanCursor;
}

/** Where a scan keeps what later jobs can use. */
export interface ScanStore {
  loadSurvey(key: string): Promise<string | undefined>;
  /** One that is less far on than the stored one is dropped. `share` is 1 for a complete one. */
  saveSurvey(key: string, text: string, share: number): Promise<void>;
  /** The content of a gzipped input. `unpack` is called only if that is not kept yet. */
  unpacked(place: number, unpack: () => AsyncIterable<Uint8Array>): Promise<ByteSource>;
}

/** A place between two chunks, and the number of points before it. */
export interface Sought {
  cursor: ScanCursor;
  before: number;
}

/** A scan whose bounds are known. */
export interface Cloud {
  readonly info: CloudInfo;
  /** All `info.points` points, in the same order on every call. */
  batches(part?: CloudPart): AsyncIterable<PointBatch>;
  /** The last place between chunks with at most this many points before it. Absent if that is not known. */
  seek?: (points: number) => Sought;
}

/** Lets a view draw the points that a job reads anyway. */
export interface PointTap {
  /** Offers a batch of a pass that only surveys the scan, which is made only if it is wanted. */
  preview(batch: () => PointBatch | undefined): void;
  /** The same cloud, whose next pass is shared. */
  follow(cloud: Cloud): Cloud;
  /** Call it when the job reads no more, for whatever reason. */
  close(): void;
}
