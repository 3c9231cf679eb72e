import { proxy, releaseProxy, transfer, wrap, type Remote } from 'comlink';
import {
  fromErrorRecord,
  IsofrontError,
  messageOf,
  toIsofrontError,
  type ErrorRecord,
} from '../core/errors.ts';
import {
  lifeLockOf,
  type SentPoints,
  type WorkerEvent,
  type WorkerProtocol,
  type WorkerSettings,
} from '../core/job/protocol.ts';
import type { ViewEvent, ViewPort } from '../core/view/view.ts';
import { spawnWorker } from './spawn.ts';

type Protocol = WorkerProtocol<Blob, OffscreenCanvas>;

/** Makes one call to the worker. */
export type Send<T> = (remote: Remote<Protocol>) => Promise<T>;

function revive(thrown: unknown): IsofrontError {
  if (thrown instanceof Error) return toIsofrontError(thrown);
  return fromErrorRecord(thrown as ErrorRecord);
}

function loadFailure(cause: string): IsofrontError {
  const message = `The worker could not be started (${cause}). Check that its file is served and that the page's policy allows it, or pass \`workerUrl\`.`;
  return new IsofrontError('worker-failed', message);
}

/** Marks the arrays of `points`, which must be copies, to be moved to the worker with an argument. */
export function movable<T>(argument: T, points: SentPoints<Blob>[]): T {
  const arrays = points.flatMap((each) =>
    'positions' in each ? [each.positions, ...(each.colors ? [each.colors] : [])] : [],
  );
  return transfer(
    argument,
    arrays.map(({ buffer }) => buffer),
  );
}

/** A worker that has not answered by now never will. */
const HELLO_TIMEOUT = 60_000;

const DIED: ErrorRecord = {
  code: 'worker-failed',
  message:
    'The worker stopped, and another has taken over the stored jobs. Try again; a view needs a new canvas.',
};

/** The line to one worker. Every call settles, even when the worker is gone. */
export class WorkerLink {
  /** True once the worker has stopped by itself. */
  died = false;
  onDeath: () => void = () => undefined;
  readonly #id: string;
  readonly #worker: Worker;
  readonly #remote: Remote<Protocol>;
  readonly #waiting = new Set<(error: IsofrontError) => void>();
  readonly #views = new Set<(event: ViewEvent) => void>();
  #ended: IsofrontError | undefined;

  constructor(workerUrl: URL | undefined, id: string, onEvent: (event: WorkerEvent) => void) {
    try {
      this.#worker = spawnWorker(workerUrl);
    } catch (cause) {
      throw loadFailure(messageOf(cause));
    }
    this.#id = id;
    this.#remote = wrap<Protocol>(this.#worker);
    this.#worker.onmessage = ({ data }: MessageEvent<{ event?: WorkerEvent }>): void =>
      data.event && onEvent(data.event);
  }

  async start(settings: WorkerSettings): Promise<void> {
    this.#worker.onerror = (event): void => this.end(loadFailure(event.message || 'its script did not load'));
    const timer = setTimeout(() => this.#die(), HELLO_TIMEOUT);
    const hasLock = await this.call((remote) => remote.hello(this.#id)).finally(() => clearTimeout(timer));
    this.#worker.onerror = null;
    // No event tells of a worker's death, but its lock comes free.
    if (hasLock) navigator.locks.request(lifeLockOf(this.#id), () => this.#die()).catch(() => undefined);
    await this.call((remote) => remote.start(settings));
  }

  /** Makes a call, which rejects with an `IsofrontError`. */
  call<T>(send: Send<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      this.#waiting.add(reject);
      void send(this.#remote)
        .then(resolve, (thrown: unknown) => reject(revive(thrown)))
        .finally(() => this.#waiting.delete(reject));
    });
  }

  /** Opens a view, whose calls settle as the others do. */
  async view(canvas: OffscreenCanvas, onEvent: (event: ViewEvent) => void): Promise<ViewPort> {
    const port = (await this.call((remote) =>
      remote.view(transfer(canvas, [canvas]), proxy(onEvent)),
    )) as Remote<ViewPort>;
    this.#views.add(onEvent);
    const close = async (): Promise<void> => {
      this.#views.delete(onEvent);
      if (this.#ended) return;
      await this.call(() => port.close());
      port[releaseProxy]();
    };
    const methods = port as unknown as Record<string | symbol, (...args: unknown[]) => Promise<unknown>>;
    return new Proxy({} as ViewPort, {
      get: (_, name): unknown => {
        if (name === 'then') return undefined;
        if (name === 'close') return close;
        return (...args: unknown[]) => this.call(() => methods[name](...args));
      },
    });
  }

  /** Terminates the worker, and fails every call from now on. */
  end(reason: IsofrontError): void {
    this.#ended ??= reason;
    this.#worker.terminate();
    for (const reject of this.#waiting) reject(reason);
    this.#waiting.clear();
  }

  #die(): void {
    if (this.#ended) return;
    this.died = true;
    this.onDeath();
    this.end(new IsofrontError(DIED.code, DIED.message));
    for (const onEvent of this.#views) onEvent({ type: 'info', info: { picture: 'empty', error: DIED } });
  }
}
