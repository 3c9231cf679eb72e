import { proxy, releaseProxy, transfer, wrap, type Remote } from 'comlink';
import { IsofrontError, messageOf, toIsofrontError, type ErrorRecord } from '../core/errors.ts';
import type { SentPoints, WorkerEvent, WorkerProtocol, WorkerSettings } from '../core/protocol.ts';
import type { ViewEvent, ViewPort } from '../core/view.ts';
import { spawnWorker } from './spawn.ts';

export type Protocol = WorkerProtocol<Blob, OffscreenCanvas>;

function revive(thrown: unknown): IsofrontError {
  if (thrown instanceof Error) return toIsofrontError(thrown);
  const { code, message } = thrown as ErrorRecord;
  return new IsofrontError(code, message);
}

function loadFailure(cause: string): IsofrontError {
  const message = `The worker could not be started (${cause}). Check that its file is served and that the page's policy allows it, or pass \`workerUrl\`.`;
  return new IsofrontError('worker-failed', message);
}

/** Marks the arrays of `points`, which must be copies, to be moved to the worker. */
export function movable(points: SentPoints<Blob>): SentPoints<Blob> {
  if ('file' in points) return points;
  return transfer(points, [points.positions.buffer, ...(points.colors ? [points.colors.buffer] : [])]);
}

/** The line to one worker. Every call settles, even when the worker is gone. */
export class Connection {
  readonly #worker: Worker;
  readonly #remote: Remote<Protocol>;
  readonly #waiting = new Set<(error: IsofrontError) => void>();
  #ended: IsofrontError | undefined;

  private constructor(worker: Worker) {
    this.#worker = worker;
    this.#remote = wrap<Protocol>(worker);
  }

  static async open(
    workerUrl: URL | undefined,
    settings: WorkerSettings,
    onEvent: (event: WorkerEvent) => void,
  ): Promise<Connection> {
    let worker: Worker;
    try {
      worker = spawnWorker(workerUrl);
    } catch (cause) {
      throw loadFailure(messageOf(cause));
    }
    const connection = new Connection(worker);
    worker.onmessage = ({ data }: MessageEvent<{ event?: WorkerEvent }>): void =>
      data.event && onEvent(data.event);
    worker.onerror = (event): void => connection.end(loadFailure(event.message || 'its script did not load'));
    try {
      await connection.call((remote) => remote.start(settings));
    } catch (error) {
      connection.end(toIsofrontError(error));
      throw error;
    }
    worker.onerror = null;
    return connection;
  }

  /** Makes a call, which rejects with an `IsofrontError`. */
  call<T>(send: (remote: Remote<Protocol>) => Promise<T>): Promise<T> {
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
    const methods = port as unknown as Record<string | symbol, (...args: unknown[]) => Promise<unknown>>;
    return new Proxy({} as ViewPort, {
      get: (_, name): unknown => {
        if (name === 'then') return undefined;
        if (name === 'close') return () => this.call(() => port.close()).then(() => port[releaseProxy]());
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
}
