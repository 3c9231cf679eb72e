import type { DeviceVerdict } from '../core/device/verdict.ts';
import type {
  Chunk,
  ChunkEntry,
  ChunkKey,
  InputRecord,
  JobRecord,
  ScanRecord,
  StoredSurvey,
} from './schema.ts';

/** What else happens in the step that changes a job. */
export interface UpdateOptions {
  /** Chunks to write, unless the job ends up gone. */
  chunks?: ChunkEntry[];
  /** Deletes the job's chunks that its new record does not refer to. Hold the job's lock for this. */
  sweep?: boolean;
  /** For a new job: the inputs of the scan that it brings. Without them, the scan that it names must exist. */
  inputs?: InputRecord[];
}

/** Given a job's record, returns its new one: the same object for no change, `undefined` for none. */
export type JobChange = (record: JobRecord | undefined) => JobRecord | undefined;

/** Jobs, scans and their chunks. Each call is one atomic step, and rejects with an `IsofrontError`. */
export interface Database {
  /** In queue order. */
  jobs(): Promise<JobRecord[]>;
  job(id: string): Promise<JobRecord | undefined>;
  /** The highest `order` of any job, or 0. */
  lastOrder(): Promise<number>;
  /** Resolves, with the new record, once the change is on disk. A scan goes with the last job that uses it. */
  update(id: string, change: JobChange, options?: UpdateOptions): Promise<JobRecord | undefined>;
  scan(id: string): Promise<ScanRecord | undefined>;
  /** Does nothing if the scan is gone. */
  updateScan(id: string, change: (scan: ScanRecord) => ScanRecord): Promise<void>;
  survey(scan: string, key: string): Promise<StoredSurvey | undefined>;
  /** Does nothing if the scan is gone, or the stored survey is further on. */
  putSurvey(scan: string, key: string, survey: StoredSurvey): Promise<void>;
  putChunks(entries: ChunkEntry[]): Promise<void>;
  chunk(key: ChunkKey): Promise<Chunk | undefined>;
  /** The ids under which there are chunks. */
  chunkOwners(): Promise<string[]>;
  /** What is known about an adapter. */
  verdict(adapter: string): Promise<DeviceVerdict | undefined>;
  putVerdict(adapter: string, verdict: DeviceVerdict): Promise<void>;
  close(): void;
}

export function compareInQueue(a: JobRecord, b: JobRecord): number {
  return a.order - b.order || (a.id < b.id ? -1 : 1);
}

export function inQueueOrder(records: JobRecord[]): JobRecord[] {
  return records.toSorted(compareInQueue);
}
