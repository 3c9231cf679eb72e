import { IsofrontError } from '../../core/errors.ts';
import { HelperLost, ONE_THREAD, type Task, type TaskOptions, type Threads } from '../../core/threads.ts';
import { buffersOf, type Reply, type Request } from './messages.ts';

/** The line to one helper. */
export interface HelperPort {
  post(request: Request, moved: ArrayBuffer[]): void;
  terminate(): void;
}

/** Starts a helper. It may throw, and `onDeath` may be called more than once. */
export type SpawnHelper = (onReply: (reply: Reply) => void, onDeath: () => void) => HelperPort;

/** With more than this, the one thread that stores and schedules is the limit. */
const MAX_DEFAULT_THREADS = 8;

/** Tasks that a helper holds at once: the one that it does, and the next. */
const HELD_TASKS = 2;

/** After this many deaths without a rest in between, jobs run on one thread. */
const MAX_DEATHS = 3;

/** Milliseconds without a task after which the helpers end, and give back their memory. */
const IDLE = 30_000;

interface Call {
  task: Task<unknown, unknown, unknown>;
  input: unknown;
  options: TaskOptions<unknown>;
  resolve: (output: unknown) => void;
  reject: (error: unknown) => void;
}

interface Helper {
  port: HelperPort;
  isReady: boolean;
  calls: Call[];
  /** The context that it has for each task. */
  contexts: Map<string, WeakRef<object>>;
}

export function defaultThreads(cores: number | undefined): number {
  return Math.min(cores || 1, MAX_DEFAULT_THREADS);
}

function loadOf({ calls }: Helper): number {
  return calls.some(({ task }) => task.isLong) ? Infinity : calls.length;
}

/** Helper threads, started when a job first needs them. A helper that dies is replaced. */
export class ThreadPool implements Threads {
  readonly count: number;
  readonly #spawn: SpawnHelper;
  readonly #helpers = new Set<Helper>();
  readonly #waiting: Call[] = [];
  #deaths = 0;
  #idle: ReturnType<typeof setTimeout> | undefined;

  constructor(count: number, spawn: SpawnHelper) {
    this.count = count;
    this.#spawn = spawn;
  }

  get ready(): number {
    let ready = 0;
    for (const { isReady } of this.#helpers) ready += Number(isReady);
    return ready;
  }

  start(): void {
    while (this.count > 1 && this.#helpers.size < this.count && this.#deaths < MAX_DEATHS) this.#add();
    this.#restartTimer();
  }

  run<Input, Output, Context = undefined>(
    task: Task<Input, Output, Context>,
    input: Input,
    options: TaskOptions<Context> = {},
  ): Promise<Output> {
    const { signal } = options;
    if (this.ready === 0) return ONE_THREAD.run(task, input, options);
    let onAbort = (): void => undefined;
    return new Promise<Output>((resolve, reject) => {
      signal?.throwIfAborted();
      onAbort = (): void => reject(signal?.reason as Error);
      signal?.addEventListener('abort', onAbort);
      this.#waiting.push({ task, input, options, resolve: resolve as Call['resolve'], reject });
      this.#dispatch();
    }).finally(() => signal?.removeEventListener('abort', onAbort));
  }

  /** Ends the helpers. Tasks that are under way never settle. */
  close(): void {
    clearTimeout(this.#idle);
    for (const { port } of this.#helpers) port.terminate();
    this.#helpers.clear();
  }

  #add(): void {
    try {
      const port = this.#spawn(
        (reply) => this.#receive(helper, reply),
        () => this.#bury(helper),
      );
      const helper: Helper = { port, isReady: false, calls: [], contexts: new Map() };
      this.#helpers.add(helper);
    } catch {
      this.#deaths++;
    }
  }

  #receive(helper: Helper, reply: Reply): void {
    if ('ready' in reply) helper.isReady = true;
    else if ('output' in reply) helper.calls.shift()?.resolve(reply.output);
    else helper.calls.shift()?.reject(new IsofrontError(reply.error.code, reply.error.message));
    this.#dispatch();
  }

  #bury(helper: Helper): void {
    if (!this.#helpers.delete(helper)) return;
    helper.port.terminate();
    this.#deaths++;
    for (const { reject } of helper.calls.splice(0)) reject(new HelperLost());
    this.start();
    this.#dispatch();
  }

  #dispatch(): void {
    while (this.#waiting.length > 0) {
      const takers = [...this.#helpers].filter((helper) => helper.isReady && loadOf(helper) < Infinity);
      const helper = takers.sort((a, b) => loadOf(a) - loadOf(b)).at(0);
      if (helper && loadOf(helper) >= HELD_TASKS) return;
      const call = this.#waiting.shift()!;
      if (call.options.signal?.aborted) continue;
      if (helper) this.#send(helper, call);
      // Only a death leaves no helper for a task.
      else if (call.task.isLong) call.reject(new HelperLost());
      else ONE_THREAD.run(call.task, call.input, call.options).then(call.resolve, call.reject);
    }
  }

  #send(helper: Helper, call: Call): void {
    const {
      task,
      input,
      options: { context },
    } = call;
    const isKnown = context !== undefined && context === helper.contexts.get(task.name)?.deref();
    try {
      helper.port.post(
        { task: task.name, input, ...(!isKnown && { context: { value: context } }) },
        buffersOf(input),
      );
    } catch (error) {
      return call.reject(error);
    }
    if (context) helper.contexts.set(task.name, new WeakRef(context));
    else helper.contexts.delete(task.name);
    helper.calls.push(call);
    this.#restartTimer();
  }

  #restartTimer(): void {
    clearTimeout(this.#idle);
    this.#idle = setTimeout(() => {
      if ([...this.#helpers].some(({ calls }) => calls.length > 0)) return this.#restartTimer();
      this.close();
      this.#deaths = 0;
    }, IDLE);
  }
}
