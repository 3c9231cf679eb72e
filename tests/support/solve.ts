import type { Engine } from '../../src/core/engine.ts';
import { denseValues } from '../../src/core/field-reader.ts';
import { statusOf } from '../../src/core/schedule.ts';
import type { DistanceOptions, PointArrays } from '../../src/core/spec.ts';
import type { JobContext } from '../../src/jobs/context.ts';
import { runDistance } from '../../src/jobs/distance.ts';
import { MemoryCheckpoints } from '../../src/jobs/memory-checkpoints.ts';
import { receivePoints } from '../../src/jobs/receive-points.ts';

/** Runs a distance job straight on an engine, with no worker and no database. */
export async function solve(
  engine: Engine,
  points: PointArrays,
  options: DistanceOptions,
  overrides: Partial<JobContext> = {},
) {
  const warnings: string[] = [];
  const context: JobContext = {
    engine,
    checkpoints: new MemoryCheckpoints(),
    signal: new AbortController().signal,
    willResume: () => true,
    firstCheckpointAfter: Infinity,
    points: () => [receivePoints(points)],
    loadLazWasm: () => Promise.reject(new Error('Arrays need no decoder.')),
    progress: () => undefined,
    warn: (message) => warnings.push(message),
    show: () => () => undefined,
    ...overrides,
  };
  await runDistance(options, context);
  const field = (await context.checkpoints.load())!;
  const status = statusOf(await field.readSchedule(), field.layout);
  return { field, grid: field.header.grid, values: await denseValues(field), status, warnings };
}
