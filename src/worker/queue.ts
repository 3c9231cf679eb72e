import type { PointInput } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import type { JobState } from '../core/job.ts';
import type { JobCommand } from '../core/protocol.ts';
import type { JobOptions } from '../core/job-kinds.ts';
import { storeInput } from '../storage/inputs.ts';
import type { InputRecord, JobRecord } from '../storage/schema.ts';
import { jobNotFound } from './board.ts';
import { isRunnable, runJob } from './run-job.ts';
import type { Workshop } from './workshop.ts';

/** The states in which a command applies, and the state that it leads to. Elsewhere it does nothing. */
const TRANSITIONS: Record<Exclude<JobCommand, 'remove'>, { from: JobState[]; to: JobState }> = {
  pause: { from: ['queued', 'running'], to: 'paused' },
  resume: { from: ['paused'], to: 'queued' },
  cancel: { from: ['queued', 'running', 'paused'], to: 'cancelled' },
  retry: { from: ['failed', 'cancelled'], to: 'queued' },
};

function defaultName({ kind }: JobOptions, inputs: InputRecord[]): string {
  if (inputs.length === 0) return kind;
  return (inputs[0].type === 'file' && inputs[0].name) || 'points';
}

/**
 * Runs the stored jobs one at a time, first in, first out. The database is the only truth: a command
 * changes a job's record, and whichever tab runs the job sees that and stops.
 */
export class Queue {
  readonly #shop: Workshop;
  readonly #closing = new AbortController();
  /** Jobs that another tab runs, whose locks are being waited for. */
  readonly #awaited = new Set<string>();
  #working: Promise<void> | undefined;
  #stale = false;
  #submitting: Promise<unknown> = Promise.resolve();

  constructor(shop: Workshop) {
    this.#shop = shop;
  }

  /** Starts on the jobs that are stored. */
  async start(): Promise<void> {
    const { board, db, locks } = this.#shop;
    board.listen(({ type }) => type === 'jobs' && this.#wake());
    await board.refresh();
    // A submission that was cut off leaves chunks without a job.
    for (const id of await db.chunkOwners()) {
      if (!board.record(id)) await locks.holdIfFree(id, () => this.#sweep(id));
    }
  }

  /** Stores a job and its inputs. Jobs enter the queue in the order of the calls. */
  submit(id: string, options: JobOptions, inputs: PointInput[]): Promise<void> {
    const stored = this.#submitting.then(() =>
      this.#shop.locks.hold(id, () => this.#store(id, options, inputs)),
    );
    this.#submitting = stored.catch(() => undefined);
    return stored.then(() => this.#shop.board.announce());
  }

  /** Resolves once the command has taken effect: a paused job's checkpoint is stored, a removed job's space is free. */
  async command(id: string, command: JobCommand): Promise<void> {
    const { board, locks } = this.#shop;
    let applied = command === 'remove';
    await board.update(id, (record) => {
      if (command === 'remove') return undefined;
      if (!record) throw jobNotFound(id);
      const { from, to } = TRANSITIONS[command];
      applied = from.includes(record.state);
      return applied ? { ...record, state: to, error: undefined } : record;
    });
    if (!applied || command === 'resume' || command === 'retry') return;
    await locks.hold(id, () => this.#sweep(id));
    await board.announce();
  }

  async stop(): Promise<void> {
    this.#closing.abort(new IsofrontError('closed', 'The service was closed.'));
    await Promise.all([this.#working, this.#submitting]);
  }

  async #store(id: string, options: JobOptions, sources: PointInput[]): Promise<void> {
    const { db } = this.#shop;
    try {
      const inputs: InputRecord[] = [];
      for (const [place, source] of sources.entries()) inputs.push(await storeInput(db, id, place, source));
      const name = options.name ?? defaultName(options, inputs);
      const order = ((await db.jobs()).at(-1)?.order ?? 0) + 1;
      const record: JobRecord = {
        id,
        order,
        name,
        options,
        inputs,
        state: 'queued',
        savedFraction: 0,
        warnings: [],
      };
      await db.update(id, (existing) => existing ?? record);
    } catch (error) {
      await this.#sweep(id).catch(() => undefined);
      throw error;
    }
  }

  /** Frees what a job no longer needs. A cancelled one keeps just its input. */
  async #sweep(id: string): Promise<void> {
    await this.#shop.db.update(
      id,
      (record) =>
        record?.state === 'cancelled' ? { ...record, field: undefined, savedFraction: 0 } : record,
      { sweep: true },
    );
  }

  #wake(): void {
    this.#stale = true;
    this.#working ??= this.#work().finally(() => {
      this.#working = undefined;
      if (this.#stale && !this.#closing.signal.aborted) this.#wake();
    });
  }

  async #work(): Promise<void> {
    const { board, locks } = this.#shop;
    const { signal } = this.#closing;
    this.#stale = false;
    for (const { id } of board.records.filter(isRunnable)) {
      if (signal.aborted) return;
      if (await locks.holdIfFree(id, () => runJob(this.#shop, id, signal))) return;
      this.#awaitRelease(id);
    }
  }

  /** Looks at the queue again when whoever has this job lets go of it, or dies. */
  #awaitRelease(id: string): void {
    if (this.#awaited.has(id)) return;
    this.#awaited.add(id);
    void this.#shop.locks
      .hold(id, () => Promise.resolve())
      .then(() => {
        this.#awaited.delete(id);
        this.#wake();
      });
  }
}
