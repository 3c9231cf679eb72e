import { IsofrontError } from '../../core/errors.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { indexOf, perAxis, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import type { RouteData, RouteOptions } from '../../core/job/route.ts';
import type { JobContext, SourceScan } from '../context.ts';
import { positionOf, searchRoute } from './search.ts';
import { between, closestShare, SiteTree } from './sites.ts';
import { END_ROUNDING, FreeSpace } from './space.ts';
import { lengthOf } from './trace.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';

const END_NAMES = ['start', 'end'];

function invalid(message: string): IsofrontError {
  return new IsofrontError('invalid-argument', message);
}

function rounded(length: number): number {
  return Number(length.toPrecision(4));
}

function checkField({ update, band }: FieldHeader, clearance: number): void {
  if (update === 'speed') throw invalid('A route needs a distance field, and this one holds travel times.');
  if (!(clearance >= 0 && clearance < Infinity))
    throw invalid(`The clearance must be a finite number, 0 or more, not ${clearance}.`);
  if (band < clearance) {
    throw invalid(
      `The field's band of ${band} is narrower than the clearance of ${clearance}. ` +
        'Solve the field again with a wider band, or with none.',
    );
  }
}

function placeOf(grid: Grid, end: Vec3, name: string): Vec3 {
  const place = indexOf(grid, end);
  if (place) return place;
  const last = perAxis((axis) => grid.size[axis] - 1);
  throw invalid(
    `The route's ${name}, at (${end.join(', ')}), lies outside the grid, which runs from (${grid.origin.join(', ')}) ` +
      `to (${positionOf(grid, last).join(', ')}). Move it inside, or solve the field again with more padding.`,
  );
}

/** The place on a path that is closest to a site, in voxels. */
async function tightestOn(
  path: Vec3[],
  tree: SiteTree,
  slicer: TimeSlicer,
): Promise<{ place: Vec3; distance: number }> {
  let tightest = { place: path[0], distance: tree.distance(path[0]) };
  for (let at = 1; at < path.length; at++) {
    const [a, b] = [path[at - 1], path[at]];
    tree.search(a, b, tightest.distance, (distance, site) => {
      tightest = { place: between(a, b, closestShare(a, b, site)), distance };
      return distance;
    });
    if (slicer.isDue) await slicer.yield();
  }
  return tightest;
}

/** The same context, with a progress bar that does not go back when a larger box is solved. */
function advancing(context: JobContext): JobContext {
  let reached = 0;
  return {
    ...context,
    progress: (phase, fraction) => context.progress(phase, (reached = Math.max(reached, fraction))),
  };
}

/** Finds the shortest way for a sphere through the free space of a finished distance field. */
export async function runRoute(
  options: RouteOptions,
  { field: source }: SourceScan,
  context: JobContext,
): Promise<RouteData> {
  const clearance = options.clearance as number;
  const { grid, scale, radius } = source.header;
  checkField(source.header, clearance);
  const ends = [options.from, options.to];
  const [from, to] = ends.map((end, i) => placeOf(grid, end, END_NAMES[i]));

  context.signal.throwIfAborted();
  context.progress('read', 0);
  const slicer = new TimeSlicer(context.signal);
  const tree = await SiteTree.of(await source.readSites(), slicer);
  for (const [i, place] of [from, to].entries()) {
    const room = tree.distance(place) * scale - radius;
    if (room >= clearance - END_ROUNDING * scale) continue;
    throw invalid(
      `The route's ${END_NAMES[i]}, at (${ends[i].join(', ')}), is ${rounded(room)} from the scan, inside the ` +
        `clearance of ${clearance}. Move it into the open, or lower the clearance.`,
    );
  }

  const space = new FreeSpace(tree, (clearance + radius) / scale, [from, to]);
  const corners = space.isClear(from, to)
    ? [from, to]
    : await searchRoute({ grid, from, to, space, slicer, context: advancing(context) });
  if (!corners) {
    throw new IsofrontError(
      'no-route',
      `No way inside the grid keeps a clearance of ${clearance} between these places. Lower the clearance, or ` +
        `solve the field with more padding or finer voxels: a gap needs up to ${rounded(2 * scale)} to spare on each side.`,
    );
  }

  const tightest = await tightestOn(corners, tree, slicer);
  const path = [options.from, ...corners.slice(1, -1).map((corner) => positionOf(grid, corner)), options.to];
  return {
    path: Float64Array.from(path.flat()),
    length: lengthOf(path),
    minClearance: tightest.distance * scale - radius,
    tightest: positionOf(grid, tightest.place),
  };
}
