/**
 * Work that a helper thread can do. Its result must follow from its input and context alone, so that it does not matter
 * who does it. Arrays and buffers at the top of its input and its output move between threads; the rest is copied.
 */
export interface Task<Input, Output, Context = undefined> {
  /** As listed in worker/threads/tasks.ts. */
  readonly name: string;
  /** It keeps its thread until it is told to stop, so nothing may wait behind it. */
  readonly isLong?: boolean;
  run(input: Input, context: Context): Output | Promise<Output>;
}

export interface TaskOptions<Context> {
  /** What many tasks share. A helper gets one copy, and keeps it until that task comes with another. */
  context?: Context;
  /** Drops the task if it has not started, and stops the wait for it. */
  signal?: AbortSignal;
}

/** The threads on which a job may work. */
export interface Threads {
  /** How many should compute at once. */
  readonly count: number;
  /** The helpers that take tasks now. */
  readonly ready: number;
  /** Starts the helpers, for work that is worth it. They end by themselves when idle. */
  start(): void;
  /** Runs a task on a helper, or here if none is ready. Rejects with a `HelperLost` if the helper dies. */
  run<Input, Output, Context = undefined>(
    task: Task<Input, Output, Context>,
    input: Input,
    options?: TaskOptions<Context>,
  ): Promise<Output>;
}

/** A helper died with part of a job, which then goes on from its last checkpoint. */
export class HelperLost extends Error {}

export const ONE_THREAD: Threads = {
  count: 1,
  ready: 0,
  start: () => undefined,
  run: async (task, input, options) => task.run(input, options?.context as never),
};

/** Tasks under way for each helper, so that none waits for the slowest. */
const TASKS_PER_HELPER = 3;

/** Results that are being worked out, in the order in which they were asked for. */
export class Pipeline<T> {
  readonly #threads: Threads;
  readonly #results: Promise<T>[] = [];

  constructor(threads: Threads) {
    this.#threads = threads;
  }

  /** Adds one, and gives the oldest while more are under way than the helpers need. */
  async *add(result: Promise<T>): AsyncGenerator<T> {
    // It is awaited in its turn.
    result.catch(() => undefined);
    this.#results.push(result);
    while (this.#results.length > TASKS_PER_HELPER * this.#threads.ready) yield this.#results.shift()!;
  }

  async *finish(): AsyncGenerator<T> {
    while (this.#results.length > 0) yield this.#results.shift()!;
  }
}

/** Starts work on each item, a few ahead, and gives the results in order. */
export async function* inOrder<Item, T>(
  threads: Threads,
  items: Iterable<Item> | AsyncIterable<Item>,
  start: (item: Item) => Promise<T>,
): AsyncGenerator<T> {
  const pipeline = new Pipeline<T>(threads);
  for await (const item of items) yield* pipeline.add(start(item));
  yield* pipeline.finish();
}

/** Starts work again when it has lost a helper. That ends, as a pool gives up its helpers after a few deaths. */
export async function despiteLostHelpers<T>(work: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof HelperLost)) throw error;
    }
  }
}
