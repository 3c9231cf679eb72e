// Pages, workers and Node all have these two. The core is compiled without any of their libraries.
declare const performance: { now(): number };
declare const MessageChannel: new () => Record<
  'port1' | 'port2',
  { onmessage: unknown; postMessage(message: unknown): void }
>;
declare const setImmediate: ((callback: () => void) => void) | undefined;

/** Milliseconds of work between two turns of the event loop. A pause takes about six turns to go through storage. */
const SLICE = 10;

const waiting: (() => void)[] = [];
let channel: InstanceType<typeof MessageChannel> | undefined;

/** In a browser it yields by a message, which a hidden tab does not throttle. An open port would keep Node alive. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return setImmediate(resolve);
    channel ??= new MessageChannel();
    channel.port1.onmessage ??= (): void => waiting.shift()?.();
    waiting.push(resolve);
    channel.port2.postMessage(undefined);
  });
}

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

  /** Lets other tasks run. Rejects if the signal has aborted. */
  async yield(): Promise<void> {
    await nextTurn();
    this.#signal?.throwIfAborted();
    this.#end = performance.now() + SLICE;
  }
}
