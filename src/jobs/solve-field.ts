import { IsofrontError, toIsofrontError } from '../core/errors.ts';
import { startAt, type Checkpoint, type FieldSolve, type Solve } from '../core/solver/engine.ts';
import { problemOf } from '../core/solver/problem.ts';
import type { SolveStatus } from '../core/solver/schedule.ts';
import { despiteLostHelpers, HelperLost } from '../core/threads.ts';
import { checkDistances } from './check/distances.ts';
import { checkTimes, type TimeProbe } from './check/times.ts';
import { WrongResult } from './check/wrong-result.ts';
import type { JobContext } from './context.ts';

/** The shares of a job's progress bar at which solving starts and ends. Storing the result takes the rest. */
export const SOLVE_START = 0.25;
const SOLVE_END = 0.95;

/** Milliseconds between the starts of two checkpoints. */
export const CHECKPOINT_INTERVAL = 1800;

/** A checkpoint's cost grows with the field, so one with more bricks than this (256³ nodes) waits longer in proportion. */
const SMALL_FIELD_BRICKS = 2 ** 15;

/** Settled pages are stored each time that this share of a solve is done, unless the field has few pages. */
const STAGING_STEP = 0.15;
const FEW_PAGES = 8;

const DAMAGED = 'The saved progress was damaged, so the job was computed again from its input.';

/** A solve, with what its check needs of the input if it is of travel times. */
export interface ProbedSolve extends FieldSolve {
  probes?: TimeProbe[];
}

/** Makes a solve of a checkpoint. */
type Resume = (checkpoint: Checkpoint) => Promise<Solve>;

function jobFraction({ fraction }: SolveStatus): number {
  return SOLVE_START + (SOLVE_END - SOLVE_START) * fraction;
}

/** The solve as its last checkpoint left it, unless there is none that can be used. */
async function restore(
  context: JobContext,
  seed: () => Promise<ProbedSolve>,
  resume: Resume,
  isChecked: boolean,
): Promise<ProbedSolve | undefined> {
  const { engine, checkpoints } = context;
  try {
    const checkpoint = await checkpoints.load();
    if (!checkpoint) return undefined;
    const { header, layout } = checkpoint;
    if (layout.bricks <= engine.maxBricks) {
      // A checkpoint does not say which nodes the sources started.
      const fresh = isChecked && header.update === 'speed' ? await seed() : undefined;
      fresh?.solve.destroy();
      return { header, layout, solve: await resume(checkpoint), probes: fresh?.probes };
    }
    // On an engine too small for it, starting again fails with the right advice, and a retry on a larger one
    // still has the checkpoint.
    (await seed()).solve.destroy();
  } catch (error) {
    if (!(error instanceof IsofrontError) || error.code !== 'storage-damaged') throw error;
    context.warn(DAMAGED);
  }
  await checkpoints.discard();
  return undefined;
}

/** Runs a solve to its end, saving checkpoints and storing settled pages while it goes on. */
async function runWithCheckpoints(context: JobContext, field: FieldSolve): Promise<void> {
  const { checkpoints } = context;
  const failure = new AbortController();
  const spacing = Math.max(1, field.layout.bricks / SMALL_FIELD_BRICKS);
  let due = performance.now() + context.firstCheckpointAfter * spacing;
  // The exact method renumbers its sites at the end, which changes every page.
  let stagingDue =
    field.layout.pages > FEW_PAGES && field.header.update !== 'exact' ? 2 * STAGING_STEP : Infinity;
  let writing: Promise<void> | undefined;

  async function write(work: Promise<void> | undefined): Promise<void> {
    try {
      await work;
    } catch (error) {
      // Without memory for a copy, the solve can still finish.
      if (!(error instanceof IsofrontError) || error.code !== 'out-of-memory') failure.abort(error);
    }
    writing = undefined;
  }

  try {
    await field.solve.run(AbortSignal.any([context.signal, failure.signal]), (status) => {
      if (status.phase === 'done') return;
      context.progress(status.phase, jobFraction(status));
      if (writing) return;
      if (performance.now() >= due) {
        due = performance.now() + CHECKPOINT_INTERVAL * spacing;
        writing = write(checkpoints.save(field, jobFraction));
      } else if (status.fraction >= stagingDue) {
        stagingDue = status.fraction + STAGING_STEP;
        writing = write(checkpoints.stage?.(field));
      }
    });
  } finally {
    await writing;
  }
}

async function finish(context: JobContext, field: ProbedSolve, isChecked: boolean): Promise<void> {
  const hide = context.show(field);
  try {
    context.progress('update', SOLVE_START);
    await runWithCheckpoints(context, field);
    context.progress('store', SOLVE_END);
    if (isChecked)
      await (field.probes ? checkTimes(field, field.probes) : checkDistances(field, context.signal));
    await context.checkpoints.save(field, jobFraction);
  } catch (error) {
    if (error === context.signal.reason && context.willResume()) {
      await context.checkpoints.save(field, jobFraction).catch((failure: unknown) => {
        if (!(failure instanceof HelperLost)) throw failure;
      });
    }
    throw error;
  } finally {
    hide();
    field.solve.destroy();
  }
}

/** Takes a field from its last checkpoint, or else from `seed`, to its stored result. What a GPU had a part in is checked first. */
export function solveField(
  context: JobContext,
  seed: () => Promise<ProbedSolve>,
  resume?: Resume,
): Promise<void> {
  const { engine, signal } = context;
  if (engine.warning) context.warn(engine.warning);
  resume ??= (checkpoint): Promise<Solve> =>
    engine.restore(problemOf(checkpoint.header, checkpoint.layout), startAt(checkpoint), signal);
  // What it had read may be damaged too. If the input is, the second try says so.
  const start = (): Promise<ProbedSolve> =>
    seed().catch(async (error: unknown) => {
      if (toIsofrontError(error).code !== 'storage-damaged' || !(await context.checkpoints.reading?.load()))
        throw error;
      context.warn(DAMAGED);
      await context.checkpoints.discard();
      return seed();
    });
  const isOnGpu = engine.name === 'webgpu';
  const isChecked = isOnGpu || context.followsGpu === true;
  return despiteLostHelpers(async () => {
    try {
      const restored = await restore(context, seed, resume, isChecked);
      await finish(context, restored ?? (await start()), restored ? isChecked : isOnGpu);
    } catch (error) {
      if (!(error instanceof WrongResult)) throw error;
      // Values only ever fall, so no engine could mend what is saved.
      await context.checkpoints.discard();
      if (isOnGpu) throw error;
      context.warn(error.warning);
      await finish(context, await start(), false);
    }
  });
}
