import type { DeviceVerdict } from '../core/device/verdict.ts';
import { createMutex } from '../core/mutex.ts';
import { inQueueOrder, type Database } from './database.ts';
import { changeJob, putScan, type Transaction } from './job-change.ts';
import type { ChunkEntry, JobRecord, ScanRecord, StoredSurvey } from './schema.ts';

function setOrDelete<T>(map: Map<string, T>, key: string, value: T | undefined): void {
  if (value) map.set(key, value);
  else map.delete(key);
}

/** Stands in where there is no IndexedDB. It lasts as long as the worker. */
export function createMemoryDatabase(): Database {
  const jobs = new Map<string, JobRecord>();
  const scans = new Map<string, ScanRecord>();
  const surveys = new Map<string, Map<string, StoredSurvey>>();
  const chunks = new Map<string, ChunkEntry>();
  const verdicts = new Map<string, DeviceVerdict>();
  const keys = (): ChunkEntry['key'][] => [...chunks.values()].map(({ key }) => key);
  const tx: Transaction = {
    job: async (id) => jobs.get(id),
    setJob: async (id, record) => setOrDelete(jobs, id, record),
    scan: async (id) => scans.get(id),
    async setScan(id, record) {
      setOrDelete(scans, id, record);
      setOrDelete(surveys, id, record && (surveys.get(id) ?? new Map<string, StoredSurvey>()));
    },
    chunkKeys: async (owner) => keys().filter(([id]) => id === owner),
    async setChunks(written, deleted) {
      for (const entry of written) chunks.set(entry.key.join('/'), entry);
      for (const key of deleted) chunks.delete(key.join('/'));
    },
  };
  const inTurn = createMutex();

  return {
    jobs: () => inTurn(async () => inQueueOrder([...jobs.values()])),
    job: (id) => inTurn(() => tx.job(id)),
    lastOrder: async () => [...jobs.values()].reduce((most, { order }) => Math.max(most, order), 0),
    update: (id, change, options = {}) => inTurn(() => changeJob(tx, id, change, options)),
    scan: (id) => tx.scan(id),
    updateScan: (id, change) => inTurn(async () => scans.get(id) && putScan(tx, change(scans.get(id)!))),
    survey: async (scan, key) => surveys.get(scan)?.get(key),
    async putSurvey(scan, key, survey) {
      if (survey.share >= (surveys.get(scan)?.get(key)?.share ?? 0)) surveys.get(scan)?.set(key, survey);
    },
    putChunks: async (entries) => void (await tx.setChunks(entries, [])),
    // A copy, as IndexedDB gives, because a restored solve writes to its schedule.
    chunk: async (key) => structuredClone(chunks.get(key.join('/'))?.chunk),
    chunkOwners: async () => [...new Set(keys().map(([job]) => job))],
    verdict: async (adapter) => verdicts.get(adapter),
    putVerdict: async (adapter, verdict) => void verdicts.set(adapter, verdict),
    close: () => undefined,
  };
}
