import type { DeviceVerdict } from '../core/device/verdict.ts';
import type { Chunk, ChunkEntry, ChunkKey, JobRecord } from './schema.ts';

/** What else happens in the step that changes a job. */
export interface UpdateOptions {
  /** Chunks to write, unless the job ends up gone. */
  chunks?: ChunkEntry[];
  /** Deletes the job's chunks that its new record does not refer to. Hold the job's lock for this. */
  sweep?: boolean;
}

/** Given a job's record, returns its new one: the same object for no change, `undefined` for none. */
export type JobChange = (record: JobRecord | undefined) => JobRecord | undefined;

/** Jobs and their chunks. Each call is one atomic step, and rejects with an `IsofrontError`. */
export interface Database {
  /** In queue order. */
  jobs(): Promise<JobRecord[]>;
  job(id: string): Promise<JobRecord | undefined>;
  /** Resolves, with the new record, once the change is on disk. */
  update(id: string, change: JobChange, options?: UpdateOptions): Promise<JobRecord | undefined>;
  putChunks(entries: ChunkEntry[]): Promise<void>;
  chunk(key: ChunkKey): Promise<Chunk | undefined>;
  /** The ids under which there are chunks. */
  chunkOwners(): Promise<string[]>;
  /** What is known about an adapter. */
  verdict(adapter: string): Promise<DeviceVerdict | undefined>;
  putVerdict(adapter: string, verdict: DeviceVerdict): Promise<void>;
  close(): void;
}

export function inQueueOrder(records: JobRecord[]): JobRecord[] {
  return records.toSorted((a, b) => a.order - b.order || (a.id < b.id ? -1 : 1));
}
