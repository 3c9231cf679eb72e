import { perAxis, type Box, type Vec3 } from '../../../core/grid/grid.ts';
import type { TimeSlicer } from '../../../core/time-slicer.ts';
import { LowestPoints } from './heights.ts';
import { LowestSurface } from './lowest-surface.ts';
import { apart, between, closestShare, SiteTree, type Visit } from './sites.ts';
import { boxRound, eachPoint, fetchedBox, grown, type RouteTask } from '../task.ts';
import { EndDetail, Thinning } from './thinning.ts';

/** Voxels past the sphere's reach in which points are kept. It covers the distances that a search compares with that. */
const RIM = 4;

/** Voxels further still in plan, in which the far side of a blind spot may be seen. */
const SURFACE_RIM = 16;

/** The share of the progress bar that the first pass over the points takes. */
const SURVEY_END = 0.1;

/** A plane square to an axis, behind which nothing is known. */
export interface Limit {
  axis: number;
  at: number;
  /** 1 if the known side has the higher coordinates, and else -1. */
  sign: number;
}

/** The sides of what was fetched, moved out if the ends are nearer to them than `kept`. */
function limitsOf(task: RouteTask, kept: number): Limit[] {
  const [{ min, max }, ends] = [fetchedBox(task), grown(boxRound(task.ends), kept)];
  return [0, 1, 2]
    .flatMap((axis) => [
      { axis, at: Math.min(min[axis], ends.min[axis]), sign: 1 },
      { axis, at: Math.max(max[axis], ends.max[axis]), sign: -1 },
    ])
    .filter(({ at }) => Number.isFinite(at));
}

/** The place on a path that is closest to something, and how close. */
export interface Pinch {
  place: Vec3;
  distance: number;
}

/**
 * What a search knows of the scan round a box: a thinned set of its points, the sites, and its lowest surface. Sites
 * leave at least the room that the scan does, so a path that they allow is still to be measured against the scan.
 */
export class Obstacles {
  /** Where the sphere's centre may go. */
  readonly box: Box;
  /** Every point near the box is closer than this to a site. A path that keeps this distance crosses no surface. */
  readonly gap: number;
  /** The true distance from each end to the scan, if that is within the reach of the survey, and else more. */
  readonly rooms: number[];
  /** Absent if no point lies above or below the box. */
  readonly surface: LowestSurface | undefined;
  /** The sites in groups, as x, y, z triples. */
  readonly groups: Float64Array[] = [];
  /** They count as solid walls. */
  readonly limits: Limit[];
  readonly #trees: SiteTree[] = [];
  readonly #slicer: TimeSlicer;

  private constructor(
    found: Pick<Obstacles, 'box' | 'gap' | 'rooms' | 'surface' | 'limits'>,
    slicer: TimeSlicer,
  ) {
    ({ box: this.box, gap: this.gap, rooms: this.rooms, surface: this.surface, limits: this.limits } = found);
    this.#slicer = slicer;
  }

  /**
   * Reads the points that a sphere of radius `reach` could touch from inside a box.
   * @param kept The radius round the ends that stays free of limits.
   */
  static async survey(task: RouteTask, box: Box, reach: number, kept: number): Promise<Obstacles> {
    const { slicer, context } = task;
    const near = grown(box, reach + RIM);
    const columns = grown(near, SURFACE_RIM);
    const [thinning, lowest] = [new Thinning(), new LowestPoints(columns)];
    const [from, to] = task.ends.map((end) => new EndDetail(end));
    [columns.min[2], columns.max[2]] = [-Infinity, Infinity];
    const [x0, y0, z0, x1, y1, z1] = Float64Array.of(...near.min, ...near.max);
    const visit = (x: number, y: number, z: number): void => {
      lowest.add(x, y, z);
      if (x < x0 || y < y0 || z < z0 || x > x1 || y > y1 || z > z1) return;
      thinning.add(x, y, z);
      from.add(x, y, z);
      to.add(x, y, z);
    };
    await eachPoint(task, columns, visit, (share) => context.progress('read', SURVEY_END * share));
    const heights = await lowest.heights(slicer);
    const surface = heights && (await LowestSurface.of(heights, slicer));
    const [rooms, limits] = [[from.room, to.room], limitsOf(task, kept)];
    const obstacles = new Obstacles({ box, gap: thinning.gap, rooms, surface, limits }, slicer);
    for (const group of [from, to, thinning]) await obstacles.add(group.kept.slice());
    return obstacles;
  }

  /** Takes more sites, in an array that has its buffer to itself. */
  async add(sites: Float64Array): Promise<void> {
    if (sites.length === 0) return;
    this.groups.push(sites);
    this.#trees.push(await SiteTree.of(sites, this.#slicer));
  }

  /** Visits the sites closer than `reach` to the segment from `a` to `b`, which may be one place, and the closest place on each limit. */
  search(a: Vec3, b: Vec3, reach: number, visit: Visit): void {
    for (const tree of this.#trees) reach = tree.search(a, b, reach, visit);
    for (const { axis, at, sign } of this.limits) {
      const nearer = sign * a[axis] < sign * b[axis] ? a : b;
      const distance = Math.max(0, sign * (nearer[axis] - at));
      if (distance < reach)
        reach = visit(
          distance,
          perAxis((other) => (other === axis ? at : nearer[other])),
        );
    }
  }

  /** The distance from a segment to the nearest site, up to `most`. Any under `enough` is taken for the nearest. */
  distance(a: Vec3, b: Vec3, most: number = Infinity, enough: number = 0): number {
    let least = most;
    this.search(a, b, most, (distance) => {
      least = distance;
      return distance < enough ? 0 : distance;
    });
    return least;
  }

  async pinchOf(path: Vec3[]): Promise<Pinch> {
    let pinch = { place: path[0], distance: Infinity };
    for (let at = 1; at < path.length; at++) {
      const [a, b] = [path[at - 1], path[at]];
      this.search(a, b, pinch.distance, (distance, site) => {
        pinch = { place: between(a, b, closestShare(a, b, site)), distance };
        return distance;
      });
      if (this.#slicer.isDue) await this.#slicer.yield();
    }
    return pinch;
  }

  /** How far apart the sites are near a place: from the nearest of them to its fourth neighbour. */
  spacingNear(place: Vec3): number {
    let nearest = place;
    this.search(place, place, Infinity, (distance, site) => {
      nearest = [...site];
      return distance;
    });
    // A point may be in several groups.
    const neighbours: { site: Vec3; distance: number }[] = [];
    this.search(nearest, nearest, Infinity, (distance, site) => {
      if (neighbours.every((other) => apart(other.site, site) > 0))
        neighbours.push({ site: [...site], distance });
      neighbours.sort((a, b) => a.distance - b.distance).splice(5);
      return neighbours[4]?.distance ?? Infinity;
    });
    return neighbours[4]?.distance ?? Infinity;
  }
}
