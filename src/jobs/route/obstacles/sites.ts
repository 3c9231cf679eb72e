import { perAxis, type Vec3 } from '../../../core/grid/grid.ts';
import type { TimeSlicer } from '../../../core/time-slicer.ts';

const LEAF_SITES = 16;

/** The sites from `first` to before `end`, and the box round them by its centre and half sides. */
interface Branch {
  first: number;
  end: number;
  centre: Vec3;
  half: Vec3;
  halves?: [Branch, Branch];
}

/** Returns the reach of a search from then on; 0 ends it. `site` is only on loan. */
export type Visit = (distance: number, site: Vec3) => number;

export function between(a: Vec3, b: Vec3, share: number): Vec3 {
  return perAxis((axis) => a[axis] + (b[axis] - a[axis]) * share);
}

export function apart(a: Vec3, b: Vec3): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

/** How far along a segment, from 0 to 1, its closest place to `point` lies. */
export function closestShare(a: Vec3, b: Vec3, point: Vec3): number {
  const x = b[0] - a[0];
  const y = b[1] - a[1];
  const z = b[2] - a[2];
  const along = (point[0] - a[0]) * x + (point[1] - a[1]) * y + (point[2] - a[2]) * z;
  return along <= 0 ? 0 : Math.min(1, along / (x * x + y * y + z * z));
}

export function fromSegment(a: Vec3, b: Vec3, point: Vec3): number {
  const share = closestShare(a, b, point);
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) sum += (a[axis] + (b[axis] - a[axis]) * share - point[axis]) ** 2;
  return Math.sqrt(sum);
}

/** The squared distance from a branch's box to the box round two places. */
function squaredGap({ centre, half }: Branch, a: Vec3, b: Vec3): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const gap =
      Math.abs((a[axis] + b[axis]) / 2 - centre[axis]) - Math.abs(a[axis] - b[axis]) / 2 - half[axis];
    if (gap > 0) sum += gap * gap;
  }
  return sum;
}

function branchOf(sites: Float64Array, first: number, end: number): Branch {
  const [min, max] = [perAxis(() => Infinity), perAxis(() => -Infinity)];
  for (let at = 3 * first; at < 3 * end; at += 3)
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], sites[at + axis]);
      max[axis] = Math.max(max[axis], sites[at + axis]);
    }
  return { first, end, centre: between(min, max, 0.5), half: perAxis((axis) => (max[axis] - min[axis]) / 2) };
}

/** Sorts a branch's sites to the two sides of its longest axis, unless it is a leaf. */
function split(sites: Float64Array, { first, end, centre, half }: Branch): Branch['halves'] {
  const axis = half.indexOf(Math.max(...half));
  if (end - first <= LEAF_SITES || half[axis] === 0) return undefined;
  let middle = first;
  for (let site = first; site < end; site++) {
    if (sites[3 * site + axis] >= centre[axis]) continue;
    for (let word = 0; word < 3; word++) {
      const moved = sites[3 * site + word];
      sites[3 * site + word] = sites[3 * middle + word];
      sites[3 * middle + word] = moved;
    }
    middle++;
  }
  // The middle of two neighbouring floats is one of them.
  if (middle === first || middle === end) return undefined;
  return [branchOf(sites, first, middle), branchOf(sites, middle, end)];
}

/** A k-d tree of points, its sites. */
export class SiteTree {
  readonly #sites: Float64Array;
  readonly #root: Branch;

  private constructor(sites: Float64Array) {
    this.#sites = sites;
    this.#root = branchOf(sites, 0, sites.length / 3);
  }

  /** Takes x, y, z triples, at least one, and reorders them. */
  static async of(sites: Float64Array, slicer: TimeSlicer): Promise<SiteTree> {
    const tree = new SiteTree(sites);
    const open = [tree.#root];
    for (let branch = open.pop(); branch; branch = open.pop()) {
      branch.halves = split(tree.#sites, branch);
      if (branch.halves) open.push(...branch.halves);
      if (slicer.isDue) await slicer.yield();
    }
    return tree;
  }

  /**
   * Visits the sites closer than `reach` to the segment from `a` to `b`, which may be one place.
   * @returns The reach that the last visit left.
   */
  search(a: Vec3, b: Vec3, reach: number, visit: Visit): number {
    const sites = this.#sites;
    const site: Vec3 = [0, 0, 0];
    const open = [this.#root];
    for (let branch = open.pop(); branch && reach > 0; branch = open.pop()) {
      if (squaredGap(branch, a, b) >= reach * reach) continue;
      const { halves, centre, half } = branch;
      if (a !== b && fromSegment(a, b, centre) >= reach + half[0] + half[1] + half[2]) continue;
      if (halves) {
        const near = Number(squaredGap(halves[1], a, b) < squaredGap(halves[0], a, b));
        open.push(halves[1 - near], halves[near]);
        continue;
      }
      for (let at = 3 * branch.first; at < 3 * branch.end; at += 3) {
        site[0] = sites[at];
        site[1] = sites[at + 1];
        site[2] = sites[at + 2];
        const distance = a === b ? apart(a, site) : fromSegment(a, b, site);
        if (distance < reach) reach = visit(distance, site);
      }
    }
    return reach;
  }
}
