import type { FieldSolve } from '../core/solver/engine.ts';
import { IsofrontError } from '../core/errors.ts';
import { problemOf } from '../core/solver/problem.ts';
import type { SolveStatus } from '../core/solver/schedule.ts';
import type { JobContext } from './context.ts';

/** The shares of a job's progress bar at which solving starts and ends. Storing the result takes the rest. */
export const SOLVE_START = 0.25;
const SOLVE_END = 0.95;

/** Milliseconds between the starts of two checkpoints. */
export const CHECKPOINT_INTERVAL = 1800;

/** A checkpoint's cost grows with the field, so one with more bricks than this (256³ nodes) waits longer in proportion. */
const SMALL_FIELD_BRICKS = 2 ** 15;

function jobFraction({ fraction }: SolveStatus): number {
  return SOLVE_START + (SOLVE_END - SOLVE_START) * fraction;
}

/** The solve as its last checkpoint left it, unless there is none that can be used. */
async function restore(
  context: JobContext,
  seed: () => Promise<FieldSolve>,
): Promise<FieldSolve | undefined> {
  const { engine, checkpoints, signal } = context;
  try {
    const checkpoint = await checkpoints.load();
    if (!checkpoint) return undefined;
    if (checkpoint.layout.bricks <= engine.maxBricks) {
      const { header, layout } = checkpoint;
      return { header, layout, solve: await engine.restore(problemOf(header, layout), checkpoint, signal) };
    }
    // On an engine too small for it, starting again fails with the right advice, and a retry on a larger one
    // still has the checkpoint.
    (await seed()).solve.destroy();
  } catch (error) {
    if (!(error instanceof IsofrontError) || error.code !== 'storage-damaged') throw error;
    context.warn('The saved progress was damaged, so the job was computed again from its input.');
  }
  await checkpoints.discard();
  return undefined;
}

/** Runs a solve to its end, saving checkpoints while it goes on. */
async function runWithCheckpoints(context: JobContext, field: FieldSolve): Promise<void> {
  const failure = new AbortController();
  const spacing = Math.max(1, field.layout.bricks / SMALL_FIELD_BRICKS);
  let due = performance.now() + context.firstCheckpointAfter * spacing;
  let saving: Promise<void> | undefined;

  async function save(): Promise<void> {
    const start = performance.now();
    try {
      await context.checkpoints.save(field, jobFraction);
    } catch (error) {
      // Without memory for a copy, the solve can still finish.
      if (!(error instanceof IsofrontError) || error.code !== 'out-of-memory') failure.abort(error);
    }
    due = start + CHECKPOINT_INTERVAL * spacing;
    saving = undefined;
  }

  try {
    await field.solve.run(AbortSignal.any([context.signal, failure.signal]), (status) => {
      if (status.phase === 'done') return;
      context.progress(status.phase, jobFraction(status));
      if (performance.now() >= due) saving ??= save();
    });
  } finally {
    await saving;
  }
}

/** Takes a field from its last checkpoint, or else from `seed`, to its stored result. */
export async function solveField(context: JobContext, seed: () => Promise<FieldSolve>): Promise<void> {
  const field = (await restore(context, seed)) ?? (await seed());
  const hide = context.show(field);
  try {
    context.progress('update', SOLVE_START);
    await runWithCheckpoints(context, field);
    context.progress('store', SOLVE_END);
    await context.checkpoints.save(field, jobFraction);
  } catch (error) {
    if (error === context.signal.reason && context.willResume())
      await context.checkpoints.save(field, jobFraction);
    throw error;
  } finally {
    hide();
    field.solve.destroy();
  }
}
