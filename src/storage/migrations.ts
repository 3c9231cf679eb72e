import type { DBSchema, IDBPDatabase, IDBPTransaction } from 'idb';
import type { DeviceVerdict } from '../core/device/verdict.ts';
import {
  scanBytesOf,
  type Chunk,
  type ChunkKey,
  type InputRecord,
  type JobRecord,
  type ScanRecord,
  type StoredSurvey,
} from './schema.ts';

export interface Stores extends DBSchema {
  jobs: { key: string; value: JobRecord; indexes: { order: number } };
  scans: { key: string; value: ScanRecord };
  surveys: { key: [scan: string, key: string]; value: StoredSurvey };
  chunks: { key: ChunkKey; value: Chunk };
  devices: { key: string; value: DeviceVerdict };
}

export type StoreName = 'jobs' | 'scans' | 'surveys' | 'chunks' | 'devices';

type Migration = (
  db: IDBPDatabase<Stores>,
  tx: IDBPTransaction<Stores, StoreName[], 'versionchange'>,
) => void | Promise<void>;

/** Step n takes a database from version n to n + 1. Released steps never change. */
export const MIGRATIONS: Migration[] = [
  (db): void => {
    db.createObjectStore('jobs', { keyPath: 'id' });
    db.createObjectStore('chunks');
    db.createObjectStore('devices');
  },
  // A job's inputs become a scan with the job's id, so no chunk has to move.
  async (db, tx): Promise<void> => {
    const scans = db.createObjectStore('scans', { keyPath: 'id' });
    db.createObjectStore('surveys');
    const jobs = tx.objectStore('jobs');
    jobs.createIndex('order', 'order');
    for (const { inputs, ...job } of (await jobs.getAll()) as (JobRecord & { inputs: InputRecord[] })[]) {
      const scan = { id: job.id, inputs, jobs: [job.id] };
      if (inputs.length > 0) await scans.put(scan);
      await jobs.put(inputs.length > 0 ? { ...job, scan: job.id, scanBytes: scanBytesOf(scan) } : job);
    }
  },
];
