import { ONE_THREAD } from '../../src/core/threads.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import type { CpuEngine, Engine } from '../../src/core/solver/engine.ts';
import { denseValues } from '../../src/core/field/reader.ts';
import { statusOf } from '../../src/core/solver/schedule.ts';
import type { DistanceOptions, PointArrays } from '../../src/core/job/spec.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import type { Volume } from '../../src/core/field/volume.ts';
import { solveField } from '../../src/jobs/solve-field.ts';
import { seedTravelTime } from '../../src/jobs/travel-time/speed-field.ts';
import type { JobContext } from '../../src/jobs/context.ts';
import { runDistance } from '../../src/jobs/distance/run.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { receivePoints } from '../../src/cloud/receive-points.ts';

async function run(
  engine: Engine,
  overrides: Partial<JobContext>,
  job: (context: JobContext) => Promise<void>,
) {
  const warnings: string[] = [];
  const context: JobContext = {
    engine,
    cpu: 'exact' in engine ? (engine as CpuEngine) : cpuEngine,
    threads: ONE_THREAD,
    checkpoints: new MemoryCheckpoints(),
    signal: new AbortController().signal,
    willResume: () => true,
    firstCheckpointAfter: Infinity,
    points: () => [],
    loadLazWasm: () => Promise.reject(new Error('Arrays need no decoder.')),
    progress: () => undefined,
    warn: (message) => warnings.push(message),
    show: () => () => undefined,
    ...overrides,
  };
  await job(context);
  const field = (await context.checkpoints.load())!;
  const status = statusOf(await field.readSchedule(), field.layout);
  return { field, grid: field.header.grid, values: await denseValues(field), status, warnings };
}

/** Runs a distance job straight on an engine, with no worker and no database. */
export function solve(
  engine: Engine,
  points: PointArrays,
  options: DistanceOptions,
  overrides: Partial<JobContext> = {},
) {
  return run(engine, { points: () => [receivePoints(points)], ...overrides }, (context) =>
    runDistance(options, context),
  );
}

/** The same for travel times. */
export function solveTimes(
  engine: Engine,
  speed: Volume,
  sources: Vec3[],
  sourceRadius: number,
  overrides: Partial<JobContext> = {},
) {
  return run(engine, overrides, (context) =>
    solveField(context, () => seedTravelTime(speed, sources, sourceRadius, context)),
  );
}
