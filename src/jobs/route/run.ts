import { IsofrontError } from '../../core/errors.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { indexOf, perAxis, type Box, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import type { RouteData, RouteOptions } from '../../core/job/route.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import type { JobContext, SourceScan } from '../context.ts';
import { allowedBox, SourcePoints } from '../source-points.ts';
import { noRoute, rounded, tooLarge, warningsFor } from './messages.ts';
import { shortestRoute, type CheckRooms, type Found } from './shortest.ts';
import { boxRound, END_NAMES, grown, holds, inVoxels, placeOf, positionOf, type RouteTask } from './task.ts';
import { lengthOf } from './trace.ts';
import { settle } from './widen.ts';
import { widestRoute } from './widest.ts';

/** Points may have been float32, so an end may seem this many voxels inside the clearance without being so. */
const END_ROUNDING = 1e-4;

/** Voxels within which a place counts as on a side of a box, or a box's side as on a node. */
const SNAP = 1e-6;

function invalid(message: string): IsofrontError {
  return new IsofrontError('invalid-argument', message);
}

function checkField({ update, band }: FieldHeader, clearance: number | 'widest'): void {
  if (update === 'speed') throw invalid('A route needs a distance field, and this one holds travel times.');
  if (clearance === 'widest') return;
  if (!(clearance >= 0 && clearance < Infinity))
    throw invalid(`The clearance must be a finite number, 0 or more, not ${clearance}.`);
  if (band < clearance) {
    throw invalid(
      `The field's band of ${band} is narrower than the clearance of ${clearance}. ` +
        'Solve the field again with a wider band, or with none.',
    );
  }
}

function checkInside(grid: Grid, box: Box, end: Vec3, name: string): void {
  const rounding = SNAP * grid.spacing[0] + 4 * Number.EPSILON * Math.max(...grid.origin.map(Math.abs));
  if (holds(grown(box, rounding), end)) return;
  throw invalid(
    `The route's ${name}, at (${end.join(', ')}), lies outside ${indexOf(grid, end) ? "the field's box" : 'the grid'}. ` +
      `A route stays between (${box.min.join(', ')}) and (${box.max.join(', ')}). Move it inside, or solve the field ` +
      'again with more padding or a larger box.',
  );
}

/** The field's grid, moved to the middle of the box along any axis on which that lies between two layers of nodes. */
function gridThrough(grid: Grid, box: Box): Grid {
  const { min, max } = inVoxels(grid, box);
  const origin = perAxis((axis) =>
    Math.ceil(min[axis]) > max[axis] ? (box.min[axis] + box.max[axis]) / 2 : grid.origin[axis],
  );
  return { ...grid, origin };
}

/** The same context, with a progress bar that does not go back when a larger box is solved. */
function advancing(context: JobContext): JobContext {
  let reached = 0;
  return {
    ...context,
    progress: (phase, fraction) => context.progress(phase, (reached = Math.max(reached, fraction))),
  };
}

async function openTask(options: RouteOptions, source: SourceScan, context: JobContext): Promise<RouteTask> {
  const box = allowedBox(source);
  for (const [i, end] of [options.from, options.to].entries())
    checkInside(source.header.grid, box, end, END_NAMES[i]);
  context.signal.throwIfAborted();
  context.progress('read', 0);
  const grid = gridThrough(source.header.grid, box);
  const { min, max } = inVoxels(grid, box);
  const ends: RouteTask['ends'] = [placeOf(grid, options.from), placeOf(grid, options.to)];
  return {
    grid,
    box: boxRound([min, max, ...ends]),
    ends,
    ground: options.ground ?? false,
    rounding: 1e-9 + (4 * Number.EPSILON * Math.max(...grid.origin.map(Math.abs))) / grid.spacing[0],
    points: await SourcePoints.open(source, context),
    slicer: new TimeSlicer(context.signal),
    context: advancing(context),
  };
}

function roomsCheck(
  { from, to }: RouteOptions,
  { scale, radius }: FieldHeader,
  clearance: number,
): CheckRooms {
  return (rooms) => {
    for (const [i, end] of [from, to].entries()) {
      const room = rooms[i] * scale - radius;
      if (room >= clearance - END_ROUNDING * scale) continue;
      throw invalid(
        `The route's ${END_NAMES[i]}, at (${end.join(', ')}), is ${rounded(room)} from the scan, inside the ` +
          `clearance of ${clearance}. Move it into the open, or lower the clearance.`,
      );
    }
  };
}

async function findRoute(task: RouteTask, options: RouteOptions, header: FieldHeader): Promise<Found> {
  const { scale, radius } = header;
  const asked = options.clearance === 'widest' ? undefined : options.clearance;
  const clearance = ((asked ?? 0) + radius) / scale;
  const checkRooms = roomsCheck(options, header, asked ?? 0);
  const shortest = asked === undefined ? undefined : await shortestRoute(task, clearance, checkRooms);
  if (typeof shortest === 'object') return shortest;

  // The widest route leaves the nodes, so it may pass where they did not. Otherwise it shows what is in the way.
  const widest = await widestRoute(task, checkRooms);
  if (typeof widest === 'object' && widest.bottleneck.distance >= clearance - 2 * task.rounding) {
    if (asked === undefined) return widest;
    const { obstacles, warnings, path, place, distance } = widest;
    return {
      obstacles,
      warnings,
      path,
      place,
      distance,
      ...(await settle(task, obstacles, path, clearance)),
    };
  }
  if ((shortest ?? widest) === 'too-large') throw tooLarge(header.grid);
  throw noRoute(task, header, asked, typeof widest === 'object' ? widest : undefined);
}

/** Finds the shortest or the widest way for a sphere through the scan of a finished distance field. */
export async function runRoute(
  options: RouteOptions,
  source: SourceScan,
  context: JobContext,
): Promise<RouteData> {
  const { header } = source;
  checkField(header, options.clearance ?? NaN);
  const task = await openTask(options, source, context);
  const found = await findRoute(task, options, header).catch(async (error: unknown) => {
    const isFinal = error instanceof IsofrontError && ['no-route', 'grid-too-large'].includes(error.code);
    if (isFinal) await context.checkpoints.discard();
    throw error;
  });
  await context.checkpoints.discard();
  for (const warning of warningsFor(task, header, found, options.clearance!)) context.warn(warning);

  const { min, max } = allowedBox(source);
  const corners = found.path.slice(1, -1).map((corner) => {
    const position = positionOf(task.grid, corner);
    return perAxis((axis) => Math.min(max[axis], Math.max(min[axis], position[axis])));
  });
  const path = [options.from, ...corners, options.to];
  return {
    path: Float64Array.from(path.flat()),
    length: lengthOf(path),
    minClearance: found.distance * header.scale - header.radius,
    tightest: positionOf(task.grid, found.place),
  };
}
