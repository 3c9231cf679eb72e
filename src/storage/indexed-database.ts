import { openDB, type DBSchema, type IDBPDatabase, type IDBPTransaction } from 'idb';
import type { DeviceVerdict } from '../core/device/verdict.ts';
import { IsofrontError, messageOf, toIsofrontError } from '../core/errors.ts';
import { inQueueOrder, type Database } from './database.ts';
import { unusedKeys, type Chunk, type ChunkEntry, type ChunkKey, type JobRecord } from './schema.ts';

interface Stores extends DBSchema {
  jobs: { key: string; value: JobRecord };
  chunks: { key: ChunkKey; value: Chunk };
  devices: { key: string; value: DeviceVerdict };
}

type StoreName = 'jobs' | 'chunks';
type Writing = IDBPTransaction<Stores, StoreName[], 'readwrite'>;

/** Step n takes a database from version n to n + 1. Released steps never change. */
const MIGRATIONS: ((db: IDBPDatabase<Stores>) => void)[] = [
  (db): void => {
    db.createObjectStore('jobs', { keyPath: 'id' });
    db.createObjectStore('chunks');
    db.createObjectStore('devices');
  },
];

function explain(cause: unknown): IsofrontError {
  if (cause instanceof IsofrontError) return cause;
  const failed = (code: IsofrontError['code'], message: string): IsofrontError =>
    new IsofrontError(code, message, { cause });
  switch ((cause as Error | undefined)?.name) {
    case 'QuotaExceededError':
      return failed(
        'storage-full',
        "The browser's storage for this site is full. Remove finished jobs or free disk space, then try again.",
      );
    case 'VersionError':
      return failed(
        'storage-too-new',
        'The stored jobs were written by a newer release of isofront, and are left as they are. Update, or reload the page.',
      );
    default:
      return failed(
        'storage-failed',
        `The browser's storage failed (${messageOf(cause)}). Reload the page and try again.`,
      );
  }
}

/** Chromium keeps large values in files of their own, and reports one that is gone in these ways. */
function missingIfUnreadable(cause: unknown): undefined {
  if (
    cause instanceof DOMException &&
    ['NotReadableError', 'NotFoundError', 'DataError'].includes(cause.name)
  )
    return undefined;
  throw cause;
}

/** Arrays sort after strings, so every key of the job lies below this. */
function pastJob(id: string): IDBValidKey {
  return [id, []];
}

async function asBuffer({ key, chunk }: ChunkEntry): Promise<ChunkEntry> {
  const { bytes } = chunk;
  return {
    key,
    chunk: {
      ...chunk,
      bytes: bytes instanceof ArrayBuffer ? bytes : await attempt(() => bytes.arrayBuffer()),
    },
  };
}

async function attempt<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw explain(cause);
  }
}

/** Opens the database in IndexedDB, creating or migrating it. */
export async function openIndexedDatabase(name: string): Promise<Database> {
  const db: IDBPDatabase<Stores> = await attempt(() =>
    openDB<Stores>(name, MIGRATIONS.length, {
      upgrade: (upgrading, from) => MIGRATIONS.slice(from).forEach((migrate) => migrate(upgrading)),
      // A newer release in another tab is waiting to migrate it.
      blocking: () => db.close(),
    }),
  );

  /** Each write locks only the stores it needs, so that a command does not wait behind a checkpoint's pages. */
  function write<T>(
    stores: StoreName[],
    durability: IDBTransactionDurability,
    work: (tx: Writing) => Promise<T>,
  ): Promise<T> {
    return attempt(async () => {
      const tx: Writing = db.transaction(stores, 'readwrite', { durability });
      const done = tx.done;
      done.catch(() => undefined);
      let result: T;
      try {
        result = await work(tx);
      } catch (cause) {
        // Requests only say that the transaction was aborted; it knows why.
        if (tx.error) throw tx.error;
        if (!(cause instanceof DOMException && cause.name === 'AbortError')) tx.abort();
        throw cause;
      }
      await done;
      return result;
    });
  }

  let takesBlobs = true;
  const put = (entries: ChunkEntry[]): Promise<void> =>
    write(['chunks'], 'relaxed', async (tx) => {
      await Promise.all(entries.map(async ({ key, chunk }) => tx.objectStore('chunks').put(chunk, key)));
    });

  return {
    jobs: () => attempt(async () => inQueueOrder(await db.getAll('jobs'))),
    job: (id) => attempt(() => db.get('jobs', id)),
    chunk: (key) => attempt(() => db.get('chunks', key).catch(missingIfUnreadable)),

    update: (id, change, { chunks = [], sweep = false } = {}) =>
      write(sweep || chunks.length > 0 ? ['jobs', 'chunks'] : ['jobs'], 'strict', async (tx) => {
        const jobs = tx.objectStore('jobs');
        const before = await jobs.get(id);
        const after = change(before);
        if (after !== before) await (after ? jobs.put(after) : jobs.delete(id));
        if (after)
          await Promise.all(chunks.map(async ({ key, chunk }) => tx.objectStore('chunks').put(chunk, key)));
        if (sweep) {
          const store = tx.objectStore('chunks');
          const keys = await store.getAllKeys(IDBKeyRange.bound([id], pastJob(id)));
          await Promise.all(unusedKeys(after, keys).map((key) => store.delete(key)));
        }
        return after;
      }),

    // Nothing refers to these chunks until a strict update follows, and checksums catch the rest.
    async putChunks(entries) {
      const hasBlobs = entries.some(({ chunk }) => chunk.bytes instanceof Blob);
      if (takesBlobs) {
        try {
          return await put(entries);
        } catch (error) {
          if (!hasBlobs || toIsofrontError(error).code !== 'storage-failed') throw error;
        }
      }
      // Safari's private windows refuse blobs.
      await put(await Promise.all(entries.map(asBuffer)));
      takesBlobs = false;
    },

    chunkOwners: () =>
      attempt(async () => {
        const owners: string[] = [];
        let cursor = await db.transaction('chunks').store.openKeyCursor();
        for (; cursor; cursor = await cursor.continue(pastJob(cursor.key[0]) as ChunkKey))
          owners.push(cursor.key[0]);
        return owners;
      }),

    verdict: (adapter) => attempt(() => db.get('devices', adapter)),
    putVerdict: (adapter, verdict) => attempt(async () => void (await db.put('devices', verdict, adapter))),

    close: () => db.close(),
  };
}
