import { IsofrontError } from '../../core/errors.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import type { Grid, Vec3 } from '../../core/grid/grid.ts';
import type { Found } from './shortest.ts';
import { apart } from './obstacles/sites.ts';
import { fetchedBox, grown, holds, positionOf, type RouteTask } from './task.ts';
import { lengthOf } from './trace.ts';
import { SHORTFALL } from './widen.ts';
import type { Widest } from './widest.ts';

/** Voxels by which a route must be under the lowest surface to count as beneath it. */
const BENEATH = 0.25;

const SPARSE =
  'The points there lie further apart than that radius, so the gap may be only one between the points of a surface.';

export function rounded(length: number): number {
  return Number(length.toPrecision(4));
}

function roundedDown(length: number): number {
  const nearest = rounded(length);
  return nearest <= length ? nearest : rounded(nearest - 10 ** (Math.floor(Math.log10(length)) - 3));
}

/** A place in the field's coordinates, to about a tenth of a voxel. */
function written(position: Vec3, scale: number): string {
  const digits = Math.min(100, Math.max(0, Math.ceil(1 - Math.log10(scale))));
  return `(${position.map((part) => Number(part.toFixed(digits))).join(', ')})`;
}

function passesBetweenPoints({ ends }: RouteTask, { obstacles, bottleneck }: Widest): boolean {
  const { place, distance } = bottleneck;
  const spacing = obstacles.spacingNear(place);
  return ends.every((end) => apart(end, place) > 1) && distance < spacing && spacing < Infinity;
}

export function tooLarge({ size }: Grid): IsofrontError {
  return new IsofrontError(
    'grid-too-large',
    `The search for this route needs more of the field's ${size.join(' × ')} nodes than can be solved at once. ` +
      'Choose ends closer together, or solve the field again with bounds or a lower resolution.',
  );
}

/** @param asked Absent if the widest route was asked for. */
export function noRoute(
  task: RouteTask,
  { scale, radius }: FieldHeader,
  asked: number | undefined,
  widest: Widest | undefined,
): IsofrontError {
  const sentences = [
    asked === undefined
      ? 'No way inside the grid leads between these places.'
      : `No way inside the grid keeps a clearance of ${asked} between these places.`,
  ];
  const bottlenecks = [];
  const room = widest ? widest.bottleneck.distance * scale - radius : -Infinity;
  if (widest && room >= 0) {
    const [place, clearance] = [positionOf(task.grid, widest.bottleneck.place), roundedDown(room)];
    bottlenecks.push({ place, clearance });
    sentences.push(`A clearance of ${clearance} passes, with its bottleneck at ${written(place, scale)}.`);
    if (passesBetweenPoints(task, widest)) sentences.push(SPARSE);
    sentences.push('Lower the clearance, or solve the field with more padding or a larger box.');
  } else {
    sentences.push(
      'Solve the field with more padding, a larger box or finer voxels: a gap less than ' +
        `${rounded(4 * scale + 2 * radius)} across may be missed.`,
    );
  }
  if (task.ground)
    sentences.push('With `ground`, the space under a roof whose floor was not scanned is solid too.');
  if (task.points.known)
    sentences.push('The sphere was kept within the part of the scan that was downloaded.');
  return new IsofrontError('no-route', sentences.join(' '), { bottlenecks });
}

function shareBeneath({ path, obstacles: { surface } }: Found): number {
  const lengths = path.slice(1).map((corner, at) => surface?.lengthBeneath(path[at], corner, BENEATH) ?? 0);
  return lengths.reduce((sum, length) => sum + length) / lengthOf(path);
}

/** What the user should know before trusting a route. */
export function warningsFor(
  task: RouteTask,
  { scale, radius }: FieldHeader,
  found: Found | Widest,
  clearance: number | 'widest',
): string[] {
  const warnings = [...found.warnings];
  const better = clearance === 'widest' ? 'wider' : 'shorter';
  if (found.limit === 'window')
    warnings.push(
      `Only the part of the field round the two ends could be searched. A ${better} route may lie outside it.`,
    );
  if (found.limit === 'edge')
    warnings.push(
      `The grid's edge shaped this route, and a ${better} one may lie outside it. Solve the field with more padding ` +
        'or a larger box.',
    );
  const share = task.ground ? 0 : shareBeneath(found);
  if (share > 0)
    warnings.push(
      `${Math.max(1, Math.round(100 * share))}% of the route runs beneath the scan, where nothing was seen below ` +
        'it, and may be underground. Set `ground` to keep it above.',
    );
  const vouched = grown(fetchedBox(task), SHORTFALL - found.distance);
  if (!found.path.every((corner) => holds(vouched, corner)))
    warnings.push(
      "Only a part of the scan was downloaded, and the route is closer to that part's edge than to any point. " +
        'Its clearance is not known beyond the edge. Solve the field again with a larger box.',
    );
  if ('bottleneck' in found) {
    const { place, distance } = found.bottleneck;
    const where = `a clearance of ${rounded(distance * scale - radius)} at ${written(positionOf(task.grid, place), scale)}`;
    if (distance < found.distance - BENEATH)
      warnings.push(`Space that was not scanned or not downloaded may leave only ${where}.`);
    else if (passesBetweenPoints(task, found)) warnings.push(`The bottleneck has ${where}. ${SPARSE}`);
  }
  return warnings;
}
