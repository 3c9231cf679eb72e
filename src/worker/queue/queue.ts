import { loadNote } from '../../storage/downloads.ts';
import type { JobRecord } from '../../storage/schema.ts';
import { DROPPED, type EarlyStart } from './attempt.ts';
import { IsofrontError } from '../../core/errors.ts';
import { isRunnable, runEarly, runJob } from './run-job.ts';
import { awaitsSource } from './source-field.ts';
import type { WorkerParts } from '../parts.ts';

/** Runs the stored jobs one at a time, first in, first out, leaving alone those that another tab runs. */
export class Queue {
  readonly #parts: WorkerParts;
  readonly #closing = new AbortController();
  /** Jobs that another tab runs, whose locks are being waited for. */
  readonly #awaited = new Set<string>();
  #working: Promise<void> | undefined;
  #current: { id: string; halt: AbortController } | undefined;
  #stale = false;

  constructor(parts: WorkerParts) {
    this.#parts = parts;
  }

  /** Starts on the jobs that are stored. Gives the ids of downloads that are unfinished. */
  async start(): Promise<string[]> {
    const { jobStore, db, locks } = this.#parts;
    jobStore.listen(({ type }) => type === 'jobs' && this.#wake());
    await jobStore.refresh();
    const downloads: string[] = [];
    // A submission, a removal or a checkpoint that was cut off leaves chunks that nothing refers to.
    for (const id of await db.chunkOwners()) {
      const record = jobStore.record(id);
      if (record?.state === 'done' || isRunnable(record)) continue;
      if (!record && (await loadNote(db, id))) {
        downloads.push(id);
        continue;
      }
      const sweep = async (): Promise<void> => void (await db.update(id, (found) => found, { sweep: true }));
      // Storage that takes no write must still be listed and read. The next start sweeps again.
      await locks.holdIfFree(id, sweep).catch(() => undefined);
    }
    return downloads;
  }

  /** Resolves once the running job has saved its progress. It stays queued. */
  async stop(): Promise<void> {
    this.#closing.abort(new IsofrontError('closed', 'The service was closed.'));
    await this.#working;
  }

  /** Whether a new job would be the next to run, and at once. */
  get isIdle(): boolean {
    return !this.#working && !this.#closing.signal.aborted && !this.#parts.jobStore.records.some(isRunnable);
  }

  /** Runs a job while it is being stored. The queue must be idle, and the caller holds the job's lock. */
  runEarly(record: JobRecord, early: EarlyStart, stop: AbortSignal): Promise<void> {
    return this.#occupy(
      runEarly(this.#parts, record, early, AbortSignal.any([this.#signalFor(record.id), stop])),
    );
  }

  /** Stops a job that runs here ahead of a command's write, which can be slow. If that fails, the job is queued again. */
  halt(id: string, willResume: boolean): void {
    if (this.#current?.id === id)
      this.#current.halt.abort(willResume ? new IsofrontError('cancelled', 'The job was stopped.') : DROPPED);
  }

  #signalFor(id: string): AbortSignal {
    this.#current = { id, halt: new AbortController() };
    return AbortSignal.any([this.#closing.signal, this.#current.halt.signal]);
  }

  #wake(): void {
    this.#stale = true;
    if (!this.#working) void this.#occupy(this.#work());
  }

  #occupy(work: Promise<void>): Promise<void> {
    return (this.#working = work.finally(() => {
      this.#working = undefined;
      if (this.#stale && !this.#closing.signal.aborted) this.#wake();
    }));
  }

  async #work(): Promise<void> {
    const { jobStore, locks } = this.#parts;
    const { signal } = this.#closing;
    this.#stale = false;
    const ready = jobStore.records.filter((record) => isRunnable(record) && !awaitsSource(jobStore, record));
    for (const { id, state } of ready) {
      if (signal.aborted) return;
      if (await locks.holdIfFree(id, () => runJob(this.#parts, id, this.#signalFor(id)))) return;
      this.#awaitRelease(id);
      // Its lock is held only for a moment, by a command or by a tab that is about to say it runs it.
      if (state === 'queued') return;
    }
  }

  /** Looks at the queue again when whoever has this job lets go of it, or dies. */
  #awaitRelease(id: string): void {
    if (this.#awaited.has(id)) return;
    this.#awaited.add(id);
    void this.#parts.locks
      .hold(id, () => Promise.resolve())
      .then(() => {
        this.#awaited.delete(id);
        this.#wake();
      });
  }
}
