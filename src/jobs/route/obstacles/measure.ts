import { longestSide, type Vec3 } from '../../../core/grid/grid.ts';
import type { Obstacles, Pinch } from './obstacles.ts';
import { between, closestShare, fromSegment } from './sites.ts';
import { boxRound, eachPoint, grown, inVoxels, type RouteTask } from '../task.ts';

/** The most points that one pass gathers. */
const MAX_GATHERED = 2 ** 18;

/** Voxels past the clearance in which points are gathered, since a mended path moves towards them. */
const GATHER_RIM = 0.75;

/** A stretch of a path. It lies within `bulge` of the segment from `a` to `b`. */
interface Stretch {
  a: Vec3;
  b: Vec3;
  bulge: number;
  halves?: [Stretch, Stretch];
}

function stretchOf(path: Vec3[]): Stretch {
  const [a, b] = [path[0], path[path.length - 1]];
  if (path.length <= 2) return { a, b, bulge: 0 };
  const middle = path.length >> 1;
  const bulge = path.reduce((most, corner) => Math.max(most, fromSegment(a, b, corner)), 0);
  return { a, b, bulge, halves: [stretchOf(path.slice(0, middle + 1)), stretchOf(path.slice(middle))] };
}

/** Keeps the points that are nearest to a path, and a bounded number of them. */
class Nearest {
  /** Only points nearer than this are wanted. */
  limit: number;
  /** x, y, z and the distance of each. */
  #entries: number[] = [];

  constructor(limit: number) {
    this.limit = limit;
  }

  get points(): Float64Array {
    return Float64Array.from(this.#entries.filter((_, at) => at % 4 < 3));
  }

  add(point: Vec3, distance: number): void {
    const entries = this.#entries;
    if (entries.push(point[0], point[1], point[2], distance) < 4 * MAX_GATHERED) return;
    const distances = Float64Array.from({ length: MAX_GATHERED }, (_, at) => entries[4 * at + 3]).sort();
    this.limit = distances[MAX_GATHERED / 2];
    this.#entries = entries.filter((_, at) => entries[at | 3] <= this.limit).slice(0, 3 * MAX_GATHERED);
  }
}

/** A path, with the place where it is closest to the scan. */
export interface MeasuredPath extends Pinch {
  path: Vec3[];
}

/**
 * Holds a path against every point of the scan.
 * @returns Also the points that come within `clearance` of it, or nearly.
 */
export async function measure(
  task: RouteTask,
  obstacles: Obstacles,
  path: Vec3[],
  clearance: number,
): Promise<MeasuredPath & { near: Float64Array }> {
  const whole = stretchOf(path);
  const point: Vec3 = [0, 0, 0];
  let [distance, closest] = [0, whole];
  function descend(stretch: Stretch): void {
    const gap = fromSegment(stretch.a, stretch.b, point) - stretch.bulge;
    if (gap >= distance) return;
    if (!stretch.halves) [distance, closest] = [gap, stretch];
    else for (const half of stretch.halves) descend(half);
  }

  const { min, max } = inVoxels(task.grid, task.points.extent);
  const scanSide = longestSide(boxRound([...path, min, max]));
  const bySites = (await obstacles.pinchOf(path)).distance;
  // The nearest point may lie far outside the survey, and the nearest site may only stand for the ground.
  for (
    let reach = GATHER_RIM + (bySites < Infinity ? Math.max(clearance, bySites) : clearance);
    ;
    reach *= 8
  ) {
    const nearest = new Nearest(clearance + GATHER_RIM);
    let pinch: Pinch = { place: path[0], distance: Infinity };
    await eachPoint(task, grown(boxRound(path), reach), (x, y, z) => {
      point[0] = x;
      point[1] = y;
      point[2] = z;
      distance = Math.max(nearest.limit, pinch.distance);
      descend(whole);
      if (distance < nearest.limit) nearest.add(point, distance);
      if (distance >= pinch.distance) return;
      pinch = { place: between(closest.a, closest.b, closestShare(closest.a, closest.b, point)), distance };
    });
    if (pinch.distance <= reach || reach > scanSide) return { ...pinch, path, near: nearest.points };
  }
}
