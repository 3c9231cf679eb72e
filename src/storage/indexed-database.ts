import type { IDBPDatabase, IDBPTransaction } from 'idb';
import { IsofrontError, messageOf, toIsofrontError } from '../core/errors.ts';
import { Connection } from './connection.ts';
import { inQueueOrder, type Database } from './database.ts';
import { changeJob, putScan, type Transaction } from './job-change.ts';
import type { StoreName, Stores } from './migrations.ts';
import type { ChunkEntry, ChunkKey } from './schema.ts';

type Writing = IDBPTransaction<Stores, StoreName[], 'readwrite'>;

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

const NEEDS_CHUNKS = new IsofrontError('internal', 'The change needs the store of chunks too.');

function transactionOf(tx: Writing): Transaction {
  const keysOf = (id: string): IDBKeyRange => IDBKeyRange.bound([id], pastJob(id));
  return {
    job: (id) => tx.objectStore('jobs').get(id),
    setJob: (id, record) => (record ? tx.objectStore('jobs').put(record) : tx.objectStore('jobs').delete(id)),
    scan: (id) => tx.objectStore('scans').get(id),
    setScan: (id, record) =>
      record
        ? tx.objectStore('scans').put(record)
        : Promise.all([tx.objectStore('scans').delete(id), tx.objectStore('surveys').delete(keysOf(id))]),
    async chunkKeys(owner) {
      if (!tx.objectStoreNames.contains('chunks')) throw NEEDS_CHUNKS;
      return tx.objectStore('chunks').getAllKeys(keysOf(owner));
    },
    setChunks: (written, deleted) =>
      Promise.all([
        ...written.map(async ({ key, chunk }) => tx.objectStore('chunks').put(chunk, key)),
        ...deleted.map((key) => tx.objectStore('chunks').delete(key)),
      ]),
  };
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
  const connection = new Connection(name);
  const use = <T>(step: (db: IDBPDatabase<Stores>) => Promise<T>): Promise<T> =>
    attempt(() => connection.use(step));
  await use(async () => undefined);

  /** Each write locks only the stores it needs, so that a command does not wait behind a checkpoint's pages. */
  function write<T>(
    stores: StoreName[],
    durability: IDBTransactionDurability,
    work: (tx: Writing) => Promise<T>,
  ): Promise<T> {
    return use(async (db) => {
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
      await transactionOf(tx).setChunks(entries, []);
    });

  return {
    jobs: () => use(async (db) => inQueueOrder(await db.getAll('jobs'))),
    job: (id) => use((db) => db.get('jobs', id)),
    chunk: (key) => use((db) => db.get('chunks', key).catch(missingIfUnreadable)),

    lastOrder: () =>
      use(
        async (db) =>
          (await db.transaction('jobs').store.index('order').openKeyCursor(null, 'prev'))?.key ?? 0,
      ),
    scan: (id) => use((db) => db.get('scans', id)),
    survey: (scan, key) => use((db) => db.get('surveys', [scan, key]).catch(missingIfUnreadable)),

    update(id, change, options = {}) {
      const stores: StoreName[] = ['jobs', 'scans', 'surveys'];
      const update = (names: StoreName[]): ReturnType<Database['update']> =>
        write(names, 'strict', (tx) => changeJob(transactionOf(tx), id, change, options));
      if (options.sweep || options.chunks?.length) return update([...stores, 'chunks']);
      // Few changes free a scan, and the rest should not wait behind a checkpoint's pages.
      return update(stores).catch((error: unknown) => {
        if (error !== NEEDS_CHUNKS) throw error;
        return update([...stores, 'chunks']);
      });
    },

    updateScan: (id, change) =>
      write(['jobs', 'scans'], 'strict', async (tx) => {
        const scan = await tx.objectStore('scans').get(id);
        if (scan) await putScan(transactionOf(tx), change(scan));
      }),

    putSurvey: (scan, key, survey) =>
      write(['scans', 'surveys'], 'relaxed', async (tx) => {
        const surveys = tx.objectStore('surveys');
        const [exists, stored] = await Promise.all([
          tx.objectStore('scans').getKey(scan),
          surveys.get([scan, key]),
        ]);
        if (exists !== undefined && survey.share >= (stored?.share ?? 0))
          await surveys.put(survey, [scan, key]);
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
      use(async (db) => {
        const owners: string[] = [];
        let cursor = await db.transaction('chunks').store.openKeyCursor();
        for (; cursor; cursor = await cursor.continue(pastJob(cursor.key[0]) as ChunkKey))
          owners.push(cursor.key[0]);
        return owners;
      }),

    verdict: (adapter) => use((db) => db.get('devices', adapter)),
    putVerdict: (adapter, verdict) => use(async (db) => void (await db.put('devices', verdict, adapter))),

    close: () => connection.close(),
  };
}
