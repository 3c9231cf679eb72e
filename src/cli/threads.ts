// Helpers of the command line are threads started from its own file.
import { availableParallelism } from 'node:os';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { checkThreads } from '../core/job/check-spec.ts';
import type { Threads } from '../core/threads.ts';
import type { Reply } from '../worker/threads/messages.ts';
import { defaultThreads, ThreadPool, type SpawnHelper } from '../worker/threads/pool.ts';
import { serveTasks } from '../worker/threads/tasks.ts';

const HELPER = 'isofront-helper';

/** Starts helpers from a script that calls `serveAsHelper`. */
export function spawnFrom(script: URL): SpawnHelper {
  return (onReply, onDeath) => {
    const worker = new Worker(script, { workerData: HELPER });
    worker.on('message', onReply).on('messageerror', onDeath).on('error', onDeath).on('exit', onDeath);
    return {
      post: (request, moved) => worker.postMessage(request, moved),
      terminate: () => void worker.terminate(),
    };
  };
}

/** `given` is the value of --threads, if any. */
export function openThreads(given: unknown): Threads {
  const count = given === undefined ? defaultThreads(availableParallelism()) : checkThreads(given, 'threads');
  return new ThreadPool(count, spawnFrom(new URL(import.meta.url)));
}

/** Takes tasks, if this thread is a helper. Says whether it is. */
export function serveAsHelper(): boolean {
  const port = workerData === HELPER ? parentPort : null;
  port?.on(
    'message',
    serveTasks((reply, moved) => port.postMessage(reply, moved)),
  );
  port?.postMessage({ ready: true } satisfies Reply);
  return port !== null;
}
