import { jobNotFound } from '../core/errors.ts';
import type { JobChange, UpdateOptions } from './database.ts';
import {
  scanBytesOf,
  unusedKeys,
  type ChunkEntry,
  type ChunkKey,
  type JobRecord,
  type ScanRecord,
} from './schema.ts';

/** The stores of a database, within one atomic step. */
export interface Transaction {
  job(id: string): Promise<JobRecord | undefined>;
  /** `undefined` deletes it. */
  setJob(id: string, record: JobRecord | undefined): Promise<unknown>;
  scan(id: string): Promise<ScanRecord | undefined>;
  /** `undefined` deletes it with its surveys. */
  setScan(id: string, record: ScanRecord | undefined): Promise<unknown>;
  chunkKeys(owner: string): Promise<ChunkKey[]>;
  /** Writes some chunks, and deletes others. */
  setChunks(written: ChunkEntry[], deleted: ChunkKey[]): Promise<unknown>;
}

async function sweepOwner(tx: Transaction, owner: string): Promise<void> {
  const keys = await tx.chunkKeys(owner);
  const [job, scan] = await Promise.all([tx.job(owner), tx.scan(owner)]);
  await tx.setChunks([], unusedKeys(job, scan, keys));
}

/** Stores a scan, and counts its bytes to the first job that uses it. */
export async function putScan(tx: Transaction, scan: ScanRecord): Promise<void> {
  await tx.setScan(scan.id, scan);
  const first = await tx.job(scan.jobs[0]);
  if (first) await tx.setJob(first.id, { ...first, scanBytes: scanBytesOf(scan) });
}

/** `Database.update`, in terms of a transaction. A scan lasts as long as some job uses it. */
export async function changeJob(
  tx: Transaction,
  id: string,
  change: JobChange,
  options: UpdateOptions,
): Promise<JobRecord | undefined> {
  const { chunks = [], sweep = false, inputs } = options;
  const before = await tx.job(id);
  let after = change(before);
  if (!before && after?.scan !== undefined) {
    const scan = inputs ? { id: after.scan, inputs, jobs: [] } : await tx.scan(after.scan);
    if (!scan) throw jobNotFound(after.scan);
    if (inputs) after = { ...after, scanBytes: scanBytesOf(scan) };
    await tx.setScan(scan.id, { ...scan, jobs: [...scan.jobs, id] });
  }
  if (after !== before) await tx.setJob(id, after);
  if (after && chunks.length > 0) await tx.setChunks(chunks, []);
  const left = !after && before?.scan !== undefined ? await tx.scan(before.scan) : undefined;
  if (left) {
    const jobs = left.jobs.filter((job) => job !== id);
    await (jobs.length > 0 ? putScan(tx, { ...left, jobs }) : tx.setScan(left.id, undefined));
    // Its own chunks wait for its lock.
    if (jobs.length === 0 && left.id !== id) await sweepOwner(tx, left.id);
  }
  if (sweep) await sweepOwner(tx, id);
  return after;
}
