import { HelperLost, type Task, type Threads } from '../../core/threads.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import { TILE_BYTES } from '../kernels/constants.ts';
import type { FieldArrays, Kernels, Relaxer, UpdateRule } from '../kernels/kernels.ts';
import { wasmKernels } from '../kernels/wasm.ts';

/*
 * The bricks of one iteration do not touch, so any thread may take any of them, and the result is the same. Threads
 * take entries by counting a shared word down. The thread that owns the solve works too, and never waits for a helper
 * that has not taken one.
 */

/** Control words, each on a cache line of its own. The first two hold the entries that are left to take. */
const LEFT = { relax: 0, check: 16 } as const;
const DONE = 32;
/** Changes with each list, and at the end. */
const ROUND = 48;
const STOPPED = 49;
export const CONTROL_WORDS = 64;

export type Work = keyof typeof LEFT;

/** Milliseconds for which a thread looks for news before it sleeps. Waking it costs about as much. */
const SPIN = 0.2;
/** A list this short fills the lanes of one thread. */
const SHORT_LIST = 4;

/** Does entries until none is left. */
function takePart(relaxer: Relaxer, control: Int32Array, work: Work): void {
  const word = LEFT[work];
  let taken = 0;
  relaxer[work](() => {
    if (Atomics.load(control, word) <= 0) return -1;
    const entry = Atomics.sub(control, word, 1) - 1;
    if (entry >= 0) taken++;
    return entry;
  });
  if (taken > 0) Atomics.add(control, DONE, taken);
}

function awaitChange(control: Int32Array, word: number, seen: number, timeout: number): void {
  for (const end = performance.now() + SPIN; performance.now() < end;)
    for (let look = 0; look < 200; look++) if (Atomics.load(control, word) !== seen) return;
  Atomics.wait(control, word, seen, timeout);
}

/** What threads share of a solve. */
export interface ListArrays extends FieldArrays {
  control: Int32Array;
  visits: Int32Array;
  /** `TILE_BYTES` for each thread. */
  tiles: Uint8Array;
}

function relaxerOf(kernels: Kernels, arrays: ListArrays, rule: UpdateRule, thread: number): Relaxer {
  return kernels.relaxer(arrays, rule, arrays.visits, arrays.tiles.subarray(thread * TILE_BYTES));
}

export const assistTask: Task<
  { memory: WebAssembly.Memory; arrays: ListArrays; rule: UpdateRule; thread: number },
  void
> = {
  name: 'assist',
  isLong: true,
  run({ memory, arrays, rule, thread }) {
    const { control } = arrays;
    const relaxer = relaxerOf(wasmKernels(memory), arrays, rule, thread);
    for (
      let round = Atomics.load(control, ROUND);
      Atomics.load(control, STOPPED) === 0;
      round = Atomics.load(control, ROUND)
    ) {
      takePart(relaxer, control, 'relax');
      takePart(relaxer, control, 'check');
      Atomics.notify(control, DONE);
      awaitChange(control, ROUND, round, Infinity);
    }
  },
};

/** Has the entries of each iteration's list done: by this thread, and by helpers where they share the memory. */
export class WorkList {
  readonly #arrays: ListArrays;
  readonly #relaxer: Relaxer;
  readonly #assist: ((thread: number) => Promise<void>) | undefined;
  readonly #threads: Threads;
  readonly #assistants: Promise<void>[] = [];
  #failure: { error: unknown } | undefined;

  constructor(
    field: { arrays: ListArrays; kernels: Kernels; shared: WebAssembly.Memory | undefined },
    rule: UpdateRule,
    threads: Threads,
  ) {
    const { arrays, kernels, shared: memory } = field;
    arrays.control.fill(0);
    this.#arrays = arrays;
    this.#threads = threads;
    this.#relaxer = relaxerOf(kernels, arrays, rule, 0);
    this.#assist =
      memory && ((thread): Promise<void> => threads.run(assistTask, { memory, arrays, rule, thread }));
  }

  /** Does the first `count` entries. Returns a promise only if a helper is slow to finish its last. */
  run(work: Work, count: number): Promise<void> | undefined {
    const { control } = this.#arrays;
    this.#recruit();
    Atomics.store(control, DONE, 0);
    Atomics.store(control, LEFT[work], count);
    if (this.#assistants.length > 0 && count > SHORT_LIST) this.#announce();
    takePart(this.#relaxer, control, work);
    return this.#isDone(count) ? undefined : this.#awaitStraggler(count);
  }

  /** Sends the helpers away. They have let go of the memory when it resolves. */
  async close(): Promise<void> {
    Atomics.store(this.#arrays.control, STOPPED, 1);
    if (this.#assistants.length > 0) this.#announce();
    await Promise.all(this.#assistants);
  }

  /** One helper is left for other tasks, such as a checkpoint's pages. */
  #recruit(): void {
    if (!this.#assist || this.#failure || this.#assistants.length >= this.#threads.ready - 1) return;
    const assistant = this.#assist(this.#assistants.length + 1);
    this.#assistants.push(assistant.catch((error: unknown) => void (this.#failure = { error })));
  }

  #announce(): void {
    Atomics.add(this.#arrays.control, ROUND, 1);
    Atomics.notify(this.#arrays.control, ROUND);
  }

  /** Waits a few milliseconds at the most. */
  #isDone(count: number): boolean {
    const { control } = this.#arrays;
    for (const end = performance.now() + 5; ;) {
      const done = Atomics.load(control, DONE);
      if (done === count || performance.now() > end) return done === count;
      awaitChange(control, DONE, done, 2);
    }
  }

  async #awaitStraggler(count: number): Promise<void> {
    const slicer = new TimeSlicer();
    while (!this.#isDone(count)) {
      if (this.#failure) throw this.#failure.error instanceof Error ? this.#failure.error : new HelperLost();
      await slicer.yield();
    }
  }
}
