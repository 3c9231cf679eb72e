import type { DeviceVerdict } from '../core/device/verdict.ts';
import { inQueueOrder, type Database } from './database.ts';
import { unusedKeys, type ChunkEntry, type JobRecord } from './schema.ts';

/** Stands in where there is no IndexedDB. It lasts as long as the worker. */
export function createMemoryDatabase(): Database {
  const jobs = new Map<string, JobRecord>();
  const chunks = new Map<string, ChunkEntry>();
  const verdicts = new Map<string, DeviceVerdict>();
  const put = (entries: ChunkEntry[]): void =>
    entries.forEach((entry) => chunks.set(entry.key.join('/'), entry));
  const keys = (): ChunkEntry['key'][] => [...chunks.values()].map(({ key }) => key);

  return {
    jobs: async () => inQueueOrder([...jobs.values()]),
    job: async (id) => jobs.get(id),
    async update(id, change, options = {}) {
      const record = change(jobs.get(id));
      if (record) {
        jobs.set(id, record);
        put(options.chunks ?? []);
      } else {
        jobs.delete(id);
      }
      const own = options.sweep ? keys().filter(([job]) => job === id) : [];
      for (const key of unusedKeys(record, own)) chunks.delete(key.join('/'));
      return record;
    },
    putChunks: async (entries) => put(entries),
    // A copy, as IndexedDB gives, because a restored solve writes to its schedule.
    chunk: async (key) => structuredClone(chunks.get(key.join('/'))?.chunk),
    chunkOwners: async () => [...new Set(keys().map(([job]) => job))],
    verdict: async (adapter) => verdicts.get(adapter),
    putVerdict: async (adapter, verdict) => void verdicts.set(adapter, verdict),
    close: () => undefined,
  };
}
