// Helpers in a browser are workers started from the worker's own script, so a site has no other file to serve.
import { lifeLockOf } from '../../core/job/protocol.ts';
import { holdLifeLock } from '../queue/locks.ts';
import type { Reply, Request } from './messages.ts';
import type { SpawnHelper } from './pool.ts';
import { serveTasks } from './tasks.ts';

const HELPER_NAME = 'isofront-helper';

/** Some bundlers make a classic script of the worker. A module refuses `importScripts` before it reads the address. */
function ownType(): WorkerType {
  try {
    // Not a valid address, so nothing is fetched. With none at all, Firefox does not refuse.
    importScripts('https://');
  } catch (error) {
    if (error instanceof TypeError) return 'module';
  }
  return 'classic';
}

export const spawnWebHelper: SpawnHelper = (onReply, onDeath) => {
  const worker = new Worker(location.href, { type: ownType(), name: HELPER_NAME });
  worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
    // No event tells of a worker's death, but its lock comes free.
    if ('ready' in data && data.ready !== true)
      navigator.locks.request(lifeLockOf(data.ready), onDeath).catch(() => undefined);
    onReply(data);
  };
  worker.onmessageerror = onDeath;
  worker.onerror = (event): void => {
    event.preventDefault();
    onDeath();
  };
  return {
    post: (request, moved) => worker.postMessage(request, moved),
    terminate: () => worker.terminate(),
  };
};

export function isWebHelper(): boolean {
  return (self as unknown as DedicatedWorkerGlobalScope).name === HELPER_NAME;
}

export async function serveAsWebHelper(): Promise<void> {
  const serve = serveTasks((reply, moved) => postMessage(reply, moved));
  addEventListener('message', ({ data }: MessageEvent<Request>) => serve(data));
  addEventListener('messageerror', () => reportError(new Error('A task could not be received.')));
  const id = crypto.getRandomValues(new Uint32Array(4)).join('-');
  postMessage({ ready: (await holdLifeLock(id)) ? id : true } satisfies Reply);
}
