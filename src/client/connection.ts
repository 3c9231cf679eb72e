import { IsofrontError, toIsofrontError } from '../core/errors.ts';
import type { WorkerEvent, WorkerSettings } from '../core/job/protocol.ts';
import type { ViewEvent, ViewPort } from '../core/view/view.ts';
import { departedWorkers, noteDeparture } from './departures.ts';
import { newId } from './new-id.ts';
import { WorkerLink, type Send } from './worker-link.ts';

/** Workers that may die in a row, while starting or under one call, before that fails. */
const MAX_DEATHS = 3;

type Settings = Omit<WorkerSettings, 'worker' | 'departed'>;

/** The line to a service's worker. When the worker dies, another takes its place and goes on with the stored jobs. */
export class Connection {
  readonly #open: (worker: string) => WorkerLink;
  readonly #settings: Settings;
  readonly #lifetime = new AbortController();
  #ready: Promise<WorkerLink>;
  #worker = '';

  constructor(workerUrl: URL | undefined, settings: Settings, onEvent: (event: WorkerEvent) => void) {
    this.#open = (worker): WorkerLink => new WorkerLink(workerUrl, worker, onEvent);
    this.#settings = settings;
    this.#ready = this.#start();
    addEventListener('pagehide', () => noteDeparture(this.#worker), { signal: this.#lifetime.signal });
  }

  /** Makes a call, and makes it again if the worker dies under it. Rejects with an `IsofrontError`. */
  async call<T>(send: Send<T>, attempts: number = MAX_DEATHS): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const link = await this.#ready;
      try {
        return await link.call(send);
      } catch (error) {
        if (!link.died || attempt >= attempts) throw error;
      }
    }
  }

  /** Opens a view. A canvas cannot be handed over twice, so the view ends with its worker. */
  async view(canvas: OffscreenCanvas, onEvent: (event: ViewEvent) => void): Promise<ViewPort> {
    return (await this.#ready).view(canvas, onEvent);
  }

  /** Lets the worker save its progress, and ends it for good. */
  async close(): Promise<void> {
    const reason = new IsofrontError('closed', 'The service is closed. Create a new one to go on.');
    this.#lifetime.abort();
    const ready = this.#ready;
    this.#ready = Promise.reject(reason);
    this.#ready.catch(() => undefined);
    const link = await ready.catch(() => undefined);
    // Whatever stops it from saving now, its last checkpoint stands.
    await link?.call((remote) => remote.stop()).catch(() => undefined);
    link?.end(reason);
  }

  async #start(): Promise<WorkerLink> {
    for (let attempt = 1; ; attempt++) {
      const link = this.#open((this.#worker = newId()));
      try {
        await link.start({ ...this.#settings, worker: this.#worker, departed: departedWorkers() });
        link.onDeath = (): void => this.#restart();
        return link;
      } catch (error) {
        link.end(toIsofrontError(error));
        if (!link.died || attempt >= MAX_DEATHS) throw error;
      }
    }
  }

  #restart(): void {
    if (this.#lifetime.signal.aborted) return;
    this.#ready = this.#start();
    // Calls report it.
    this.#ready.catch(() => undefined);
  }
}
