import { IsofrontError, messageOf } from '../core/errors.ts';
import { memoized } from '../core/memoized.ts';
import type { WorkerSettings } from '../core/protocol.ts';
import { openIndexedDatabase } from '../storage/indexed-database.ts';
import { Board } from './board.ts';
import { Engines } from './engines.ts';
import { FieldDisplay } from './field-display.ts';
import { createJobLocks } from './locks.ts';
import { Queue } from './queue.ts';
import { Results } from './results.ts';
import type { Workshop } from './workshop.ts';

/** Everything in a started worker. */
export interface WorkerService extends Workshop {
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

/** Opens the database and wires the worker's parts together. The queue is not yet started. */
export async function openService(settings: WorkerSettings): Promise<WorkerService> {
  const db = await openIndexedDatabase(settings.database);
  const board = new Board(db, settings.database);
  const engines = new Engines();
  const shop: Workshop = {
    settings,
    db,
    board,
    engines,
    locks: createJobLocks(settings.database),
    display: new FieldDisplay(db, board, engines),
    loadLazWasm: memoized(() => fetchLazWasm(settings.wasmUrl)),
  };
  return { ...shop, queue: new Queue(shop), results: new Results(shop) };
}
