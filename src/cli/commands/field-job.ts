import type { Cloud } from '../../core/cloud.ts';
import { checkOptions } from '../../core/job/check-spec.ts';
import type { FieldHeader, PagedField } from '../../core/field/field.ts';
import type { Box, Vec3 } from '../../core/grid/grid.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import type { PointOptions } from '../../core/job/spec.ts';
import type { JobContext } from '../../jobs/context.ts';
import { planField, warningsOf } from '../../jobs/distance/plan.ts';
import { runDistance } from '../../jobs/distance/run.ts';
import { surveyedCloud } from '../../jobs/source-points.ts';
import { COLUMNS_FLAG } from '../columns-flag.ts';
import { parseNumber, usageError, type Arguments, type Flag } from '../flags.ts';
import type { CommandContext } from '../job-context.ts';

type DistanceJob = JobOptions<'distance'>;

function parseNumbers(text: string, flag: string, example: string): number[] {
  const [parts, count] = [text.split(','), example.split(',').length];
  if (parts.length !== count)
    throw usageError(`${flag} takes ${count} numbers with commas between, as in ${example}, not "${text}".`);
  return parts.map((part) => parseNumber(part, flag));
}

function parseBox(text: string, flag: string): Box {
  const [x0, y0, z0, x1, y1, z1] = parseNumbers(text, flag, '0,0,-5,80,60,20');
  return { min: [x0, y0, z0], max: [x1, y1, z1] };
}

export function parsePlace(text: string, flag: string): Vec3 {
  const [x, y, z] = parseNumbers(text, flag, '12.5,-3,1.8');
  return [x, y, z];
}

export function lengthFlag(help: string): Flag {
  return { value: 'LENGTH', help, parse: parseNumber };
}

function classesFlag(help: string): Flag {
  return {
    value: 'N,N',
    help,
    parse: (text, flag) => text.split(',').map((part) => parseNumber(part, flag)),
  };
}

export const POINT_FLAGS: Record<keyof PointOptions, Flag> = {
  columns: COLUMNS_FLAG,
  classes: classesFlag('Keep only the points of these LAS classes'),
  withoutClasses: classesFlag('Leave out the points of these LAS classes'),
  everyPoint: { help: 'Keep withheld points, missing returns and no-data heights' },
};

export const ENGINE_FLAGS: Record<'engine' | 'threads', Flag> = {
  engine: { value: 'NAME', help: 'auto (default), cpu or webgpu' },
  threads: {
    value: 'N',
    help: 'Threads that compute at once (default: the cores, up to 8)',
    parse: parseNumber,
  },
};

/** The type asks for a flag whenever the job gains an option. `name` is only for lists of jobs. */
export const DISTANCE_FLAGS: Record<Exclude<keyof DistanceJob, 'kind' | 'name'> | 'threads', Flag> = {
  resolution: { value: 'N', help: 'Nodes along the longest axis (default 256)', parse: parseNumber },
  voxelSize: lengthFlag("Node spacing instead; lengths are in the input's units"),
  padding: lengthFlag('Space round the cloud (default: a tenth of it, or the band)'),
  bounds: { value: 'X,Y,Z,X,Y,Z', help: 'Cover only this box: lowest corner, then highest', parse: parseBox },
  region: {
    value: 'X,Y,Z,X,Y,Z',
    help: 'Cover only this box, and still count the points outside it',
    parse: parseBox,
  },
  band: lengthFlag('Solve only this far from the points'),
  radius: lengthFlag('Points are spheres, with a negative field inside'),
  update: { value: 'NAME', help: 'nearest-point (default), exact or godunov' },
  ...POINT_FLAGS,
  ...ENGINE_FLAGS,
};

export function checkDistanceFlags({ threads, ...given }: Arguments['options']): DistanceJob {
  return checkOptions({ ...given, kind: 'distance' }) as DistanceJob;
}

/** The cloud of a job's own input, with the progress of its survey. */
export function surveyCloud(options: PointOptions, context: JobContext): Promise<Cloud> {
  return surveyedCloud({ ...context, options }, context, {
    onProgress: (fraction) => context.progress('read', fraction),
  });
}

/** The grid and the georeference that a cloud's field would have, for a job that works from the points alone. */
export async function planHeader(options: DistanceJob, context: JobContext): Promise<FieldHeader> {
  const { info } = await surveyCloud(options, context);
  for (const warning of warningsOf(info, options)) context.warn(warning);
  return planField(info, options).header;
}

/** The field that a job has left in its context. */
export async function fieldIn(context: JobContext): Promise<PagedField> {
  return (await context.checkpoints.load())!;
}

export async function solveDistance(options: DistanceJob, context: CommandContext): Promise<PagedField> {
  await context.attempt(() => runDistance(options, context));
  return fieldIn(context);
}
