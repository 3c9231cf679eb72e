import type { Snapshot, Solve } from '../../core/solver/engine.ts';
import type { Problem } from '../../core/solver/problem.ts';
import { HEADER, PHASE, statusOf, type SolveStatus } from '../../core/solver/schedule.ts';
import type { Threads } from '../../core/threads.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import { CpuField, fieldPlan } from '../field.ts';
import { TILE_BYTES, UPDATE, VISIT_WORDS } from '../kernels/constants.ts';
import { allocate } from '../kernels/heap.ts';
import type { UpdateRule } from '../kernels/kernels.ts';
import { LIST_CAPACITY, Scheduler } from './scheduler.ts';
import { CONTROL_WORDS, WorkList, type ListArrays } from './work-list.ts';

/** A field with fewer bricks is solved before a helper could start. */
export const FEW_BRICKS = 1024;

export type FimField = CpuField<ListArrays & { table: Uint32Array; opened: Uint8Array }>;

/** A blank field with room for this many sites. Its page table is filled in by seeding, which alone needs it. */
export function createFimField({ layout }: Problem, sites: number, threads: Threads): FimField {
  const isWorthHelp = threads.count > 1 && layout.bricks > FEW_BRICKS;
  if (isWorthHelp) threads.start();
  const plan = {
    control: [Int32Array, CONTROL_WORDS],
    visits: [Int32Array, LIST_CAPACITY * VISIT_WORDS],
    tiles: [Uint8Array, threads.count * TILE_BYTES],
    table: [Uint32Array, layout.table.length],
    opened: [Uint8Array, layout.slots],
    ...fieldPlan(layout, sites),
  } as const;
  return new CpuField(layout, allocate(plan, { isShared: isWorthHelp }));
}

function ruleOf({ update, tolerance, weights }: Problem): UpdateRule {
  const number =
    update === 'godunov' ? UPDATE.GODUNOV : update === 'speed' ? UPDATE.SPEED : UPDATE.NEAREST_POINT;
  return { update: number, tolerance, weights };
}

/** The Fast Iterative Method on a seeded field. */
export class FimSolve implements Solve {
  readonly #problem: Problem;
  readonly #field: FimField;
  readonly #threads: Threads;
  /** Set when a helper died in the middle of a brick, which leaves nothing that can be saved. */
  #failure: { error: unknown } | undefined;

  constructor(problem: Problem, field: FimField, threads: Threads) {
    this.#problem = problem;
    this.#field = field;
    this.#threads = threads;
  }

  async run(signal: AbortSignal, onStatus: (status: SolveStatus) => void): Promise<void> {
    signal.throwIfAborted();
    const field = this.#field;
    const { schedule } = field.arrays;
    const scheduler = new Scheduler(this.#problem, field);
    const list = new WorkList(field, ruleOf(this.#problem), this.#threads);
    const slicer = new TimeSlicer(signal);
    try {
      for (let next = scheduler.plan(); next; next = scheduler.plan()) {
        const late = list.run(next.work, next.count);
        if (late) await field.atomically(this.#whenDone(late, () => scheduler.record(next)));
        else scheduler.record(next);
        onStatus(statusOf(schedule, field.layout));
        if (slicer.isDue || signal.aborted) await slicer.yield();
      }
      schedule[HEADER.PHASE] = PHASE.DONE;
      onStatus(statusOf(schedule, field.layout));
    } finally {
      await list.close();
    }
  }

  async snapshot(since: number, isLoose?: boolean): Promise<Snapshot> {
    const snapshot = await this.#field.snapshot(since, isLoose);
    if (!this.#failure) return snapshot;
    snapshot.release();
    throw this.#failure.error;
  }

  readSites(): Promise<Uint32Array<ArrayBuffer>> {
    return this.#field.readSites();
  }

  destroy(): void {
    this.#field.destroy();
  }

  async #whenDone(late: Promise<void>, record: () => void): Promise<void> {
    try {
      await late;
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
    record();
  }
}
