import type { ReadingState } from '../core/solver/engine.ts';
import type { CheckedBytes } from '../core/checksum.ts';
import type { Packing } from './packed-floats.ts';
import type { ErrorRecord } from '../core/errors.ts';
import type { Georeference } from '../core/field/export-options.ts';
import type { FieldHeader } from '../core/field/field.ts';
import type { EngineName, JobState } from '../core/job/job.ts';
import type { JobOptions } from '../core/job/kinds.ts';

/*
 * The stored format, which docs/storage.md describes. What a release has stored must open in every later
 * one: change these shapes only by adding optional members, or together with a migration.
 */

/** A run of bytes is cut into chunks of this size. */
export const CHUNK_BYTES = 4 * 2 ** 20;

/** The part that holds a field's pages. */
export const PAGE_PART = 'page';

/** The part that holds the sites which a job has read so far, a block to a chunk. */
export const READING_PART = 'reading';

/** The job or the scan, the part, the chunk's place in the part, and its version (0 but for pages). */
export type ChunkKey = [owner: string, part: string, index: number, version: number];

export interface Chunk extends CheckedBytes {
  /** Set when `bytes` are the packed form of the chunk. */
  packing?: Packing;
}

export interface ChunkEntry {
  key: ChunkKey;
  chunk: Chunk;
}

/** A run of bytes among a job's chunks. */
export interface StoredBytes {
  part: string;
  size: number;
  /** What it takes in storage, if it is packed. */
  packedSize?: number;
}

export interface StoredArray extends StoredBytes {
  type: 'float64' | 'float32' | 'uint32' | 'uint8';
}

/** For a file of which only some ranges are stored, end to end. */
export interface FilePart {
  size: number;
  ranges: [offset: number, length: number][];
}

export type InputRecord =
  | { type: 'file'; name: string; bytes: StoredBytes; part?: FilePart }
  | { type: 'arrays'; positions: StoredBytes; precision: 32 | 64; colors?: StoredBytes };

/** The inputs that jobs share. Its id is that of the job that brought them. */
export interface ScanRecord {
  id: string;
  inputs: InputRecord[];
  /** The content of gzipped inputs, by their places. */
  unpacked?: Record<number, StoredBytes>;
  /** The jobs that use it, the oldest first. */
  jobs: string[];
}

/** A `Survey` as JSON. `share` is 1 once it is complete. */
export interface StoredSurvey {
  text: string;
  checksum: number;
  share: number;
}

/** A checkpoint. A finished job's result is its last one. */
export interface FieldManifest {
  header: FieldHeader;
  /** Which bricks exist, one byte each. Absent when all do. */
  present?: StoredBytes;
  sites: StoredBytes;
  /** For the exact method: the iteration that last changed the sites. */
  sitesChanged?: number;
  schedule: StoredBytes;
  /** The iteration after which the snapshot was taken. */
  iteration: number;
  /** For each page, the iteration at which it was last written; 0 for a blank page. */
  versions: Uint32Array<ArrayBuffer>;
  /** For each page, the bytes of its chunk. */
  pageBytes: Uint32Array<ArrayBuffer>;
}

export interface JobRecord {
  id: string;
  /** Jobs run from the lowest. */
  order: number;
  name: string;
  options: JobOptions;
  /** The id of its input. The first job that uses a scan counts its bytes. */
  scan?: string;
  scanBytes?: number;
  state: JobState;
  engine?: EngineName;
  savedFraction: number;
  warnings: string[];
  error?: ErrorRecord;
  /** The worker that last took the job, and how many have died under it since it last made progress. */
  runner?: string;
  crashes?: number;
  /** How far it has read, until it has a field. */
  reading?: ReadingState;
  field?: FieldManifest;
  /** The result of a finished job whose kind makes no field, but for its typed arrays. */
  data?: Record<string, unknown>;
  arrays?: Record<string, StoredArray>;
  /** That of the field which the result was made from. */
  georeference?: Georeference;
}

/** Every run of bytes that a job refers to. */
function runsOf({ field, arrays = {} }: JobRecord): StoredBytes[] {
  return [...Object.values(arrays), field?.present, field?.sites, field?.schedule].filter(
    (run) => run !== undefined,
  );
}

function bytesIn(runs: (StoredBytes | undefined)[]): number {
  return runs.reduce((sum, run) => sum + (run?.packedSize ?? run?.size ?? 0), 0);
}

export function scanBytesOf({ inputs, unpacked = {} }: ScanRecord): number {
  const runs = inputs.flatMap((input) =>
    input.type === 'file' ? [input.bytes] : [input.positions, input.colors],
  );
  return bytesIn([...runs, ...Object.values(unpacked)]);
}

export function storedBytesOf(record: JobRecord): number {
  const pages = record.field?.pageBytes.reduce((sum, bytes) => sum + bytes, 0) ?? 0;
  return (record.scanBytes ?? 0) + 16 * (record.reading?.sites ?? 0) + pages + bytesIn(runsOf(record));
}

/** Those of an owner's keys that neither the job nor the scan with its id needs. */
export function unusedKeys(
  job: JobRecord | undefined,
  scan: ScanRecord | undefined,
  keys: ChunkKey[],
): ChunkKey[] {
  const parts = new Set(job && runsOf(job).map(({ part }) => part));
  return keys.filter(([, part, index, version]) => {
    // Another job may be unpacking an input.
    if (part.startsWith('input-')) return !scan;
    if (part === READING_PART) return index >= (job?.reading?.blocks ?? 0);
    return part === PAGE_PART ? job?.field?.versions[index] !== version : !parts.has(part);
  });
}
