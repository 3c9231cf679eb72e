// Pages, workers and Node all have these two. The core is compiled without any of their libraries.
declare const performance: { now(): number };
declare const MessageChannel: new () => Record<
  'port1' | 'port2',
  { onmessage: unknown; postMessage(message: unknown): void; close(): void }
>;

/** Milliseconds of work between two turns of the event loop. A pause takes about six turns to go through storage. */
const TURN = 10;

/** Cuts long work into turns, so that the worker still answers while it computes. */
export class Turns {
  readonly #signal: AbortSignal | undefined;
  #end = performance.now() + TURN;

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  get over(): boolean {
    return performance.now() >= this.#end;
  }

  /** Yields by a message, which a hidden tab does not throttle. Rejects if the signal has aborted. */
  async next(): Promise<void> {
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(undefined);
    });
    port1.close();
    this.#signal?.throwIfAborted();
    this.#end = performance.now() + TURN;
  }
}
