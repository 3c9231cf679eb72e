import { IsofrontError, messageOf, toIsofrontError } from '../core/errors.ts';
import { memoized } from '../core/memoized.ts';
import type { WorkerSettings } from '../core/job/protocol.ts';
import type { Database } from '../storage/database.ts';
import { openIndexedDatabase } from '../storage/indexed-database.ts';
import { createMemoryDatabase } from '../storage/memory-database.ts';
import { JobStore } from './queue/job-store.ts';
import { recompute } from './queue/commands.ts';
import { Engines } from './engines.ts';
import { FieldDisplay } from '../view/field/display.ts';
import { createCpuEngine } from '../cpu/engine.ts';
import { pageCodecOn } from '../cpu/page-codec.ts';
import { defaultThreads, ThreadPool } from './threads/pool.ts';
import { spawnWebHelper } from './threads/web.ts';
import { Intake } from './queue/intake.ts';
import { createJobLocks } from './queue/locks.ts';
import { PointFeed } from '../view/points/feed.ts';
import { Queue } from './queue/queue.ts';
import { scanStoreOf } from '../storage/scans.ts';
import { storedInputs } from './stored-scan.ts';
import { Results } from './results.ts';
import type { WorkerParts } from './parts.ts';

/** Everything in a started worker. */
export interface WorkerService extends WorkerParts {
  inMemory: boolean;
  intake: Intake;
  queue: Queue;
  results: Results;
}

async function fetchLazWasm(url: string): Promise<ArrayBuffer> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return await response.arrayBuffer();
  } catch (cause) {
    const message = `The LAZ decoder could not be loaded from ${url} (${messageOf(cause)}). Serve it there, or pass \`wasmUrl\`.`;
    throw new IsofrontError('worker-failed', message, { cause });
  }
}

const IN_MEMORY =
  'This browser gives the page no storage, so the job and its result last only as long as the page. Download what you need.';

/** The stored jobs, or `undefined` where the browser has no IndexedDB or will not open it. */
async function openStored(name: string): Promise<Database | undefined> {
  try {
    return await openIndexedDatabase(name);
  } catch (error) {
    if (toIsofrontError(error).code === 'storage-too-new') throw error;
    return undefined;
  }
}

/** Opens the database and wires the worker's parts together. The queue is not yet started. */
export async function openService(settings: WorkerSettings): Promise<WorkerService> {
  const stored = await openStored(settings.database);
  const db = stored ?? createMemoryDatabase();
  const jobStore = new JobStore(db, stored ? settings.database : settings.worker);
  const threads = new ThreadPool(
    settings.threads ?? defaultThreads(navigator.hardwareConcurrency),
    spawnWebHelper,
  );
  const storage = { db, threads, openCodec: pageCodecOn(threads) };
  const engines = new Engines(db, createCpuEngine(threads));
  const loadLazWasm = memoized(() => fetchLazWasm(settings.wasmUrl));
  const parts: WorkerParts = {
    settings,
    ...storage,
    warnings: stored ? [] : [IN_MEMORY],
    jobStore,
    engines,
    locks: createJobLocks(stored && settings.database),
    display: new FieldDisplay(storage, jobStore, engines, (id) => recompute({ jobStore }, id)),
    points: new PointFeed({
      jobStore,
      loadLazWasm,
      threads,
      openScan: async (scan) => ({ inputs: await storedInputs(db, scan), store: scanStoreOf(db, scan) }),
      gpu: () => engines.gpu(),
    }),
    loadLazWasm,
  };
  const queue = new Queue(parts);
  return {
    ...parts,
    inMemory: !stored,
    intake: new Intake(parts, queue),
    queue,
    results: new Results(parts),
  };
}
