/** Milliseconds of work between two turns of the event loop. */
const TURN = 25;

/** Lets messages, timers and storage run. A timer would be clamped to 4 ms, and throttled in a hidden tab. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** Cuts long work into turns, so that the worker still answers while it computes. */
export class Turns {
  readonly #signal: AbortSignal;
  #end = performance.now() + TURN;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  get over(): boolean {
    return performance.now() >= this.#end;
  }

  /** Yields, and starts the next turn. Rejects if the signal has aborted. */
  async next(): Promise<void> {
    await nextTask();
    this.#signal.throwIfAborted();
    this.#end = performance.now() + TURN;
  }
}
