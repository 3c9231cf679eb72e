// Pages, workers and Node all have these two. The core is compiled without any of their libraries.
declare const performance: { now(): number };
declare const MessageChannel: new () => Record<
  'port1' | 'port2',
  { onmessage: unknown; postMessage(message: unknown): void; close(): void }
>;

/** Milliseconds of work between two turns of the event loop. A pause takes about six turns to go through storage. */
const SLICE = 10;

/** Cuts long work into time slices, so that the worker still answers while it computes. */
export class TimeSlicer {
  readonly #signal: AbortSignal | undefined;
  #end = performance.now() + SLICE;

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  get isDue(): boolean {
    return performance.now() >= this.#end;
  }

  /** Yields by a message, which a hidden tab does not throttle. Rejects if the signal has aborted. */
  async yield(): Promise<void> {
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(undefined);
    });
    port1.close();
    this.#signal?.throwIfAborted();
    this.#end = performance.now() + SLICE;
  }
}
