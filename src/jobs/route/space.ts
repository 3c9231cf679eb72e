import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import { apart, type SiteTree } from './sites.ts';
import type { TimeSlicer } from '../../core/time-slicer.ts';

/** A field keeps only the points that won a node. A place on a dense surface can be this many voxels from one. */
const SITE_GAP = 0.9;

/** How much of the promised quarter of a voxel may go to the points between the sites of a flat surface. */
const SURFACE_ALLOWANCE = 0.15;

/** Voxels round an end in which it looks for free nodes. */
const DOOR_REACH = 3;

/**
 * Voxels by which a route may come closer to a site than an end beside it is. The first is too little to cross
 * a surface. The second serves an end that cannot otherwise leave a rough one.
 */
const END_SLACKS = [0.02, 0.2];

/** Sites are float32, so an end may seem this many voxels inside the clearance without being so. */
export const END_ROUNDING = 1e-3;

/** A block of a field's nodes. */
export interface NodeBox {
  first: Vec3;
  size: Vec3;
}

/** Where the centre of a sphere may go. Places and lengths are in voxels from the field's origin. */
export class FreeSpace {
  /** The distance kept from the sites: the clearance, or more if that could slip between them. */
  readonly reach: number;
  readonly #tree: SiteTree;
  readonly #clearance: number;
  readonly #ends: Vec3[];
  /** The edge between two nodes this far from every site keeps `reach` all along. */
  readonly #nodeReach: number;

  constructor(tree: SiteTree, clearance: number, ends: Vec3[]) {
    this.reach = Math.max(clearance, Math.hypot(Math.max(0, clearance - SURFACE_ALLOWANCE), SITE_GAP));
    this.#tree = tree;
    this.#clearance = clearance;
    this.#ends = ends;
    this.#nodeReach = Math.hypot(this.reach, 0.5);
  }

  /** Whether a whole segment is free. A site within `reach` of an end only has to come no closer than that. */
  isClear(a: Vec3, b: Vec3, slack: number = END_SLACKS[0]): boolean {
    let clear = true;
    this.#tree.search(a, b, this.reach, (distance, site) => {
      clear =
        distance >= this.#clearance - END_ROUNDING &&
        this.#ends.some((end) => apart(end, site) < this.reach && distance >= apart(end, site) - slack);
      return clear ? this.reach : 0;
    });
    return clear;
  }

  /** The free nodes that an end reaches in a straight line, in a grid of this size. */
  doors(end: Vec3, size: Vec3): Vec3[] {
    const low = perAxis((axis) => Math.max(0, Math.ceil(end[axis] - DOOR_REACH)));
    const high = perAxis((axis) => Math.min(size[axis] - 1, end[axis] + DOOR_REACH));
    const free: Vec3[] = [];
    for (let z = low[2]; z <= high[2]; z++)
      for (let y = low[1]; y <= high[1]; y++)
        for (let x = low[0]; x <= high[0]; x++) {
          const node: Vec3 = [x, y, z];
          if (apart(node, end) > DOOR_REACH) continue;
          if (this.#tree.distance(node, this.#nodeReach) >= this.#nodeReach) free.push(node);
        }
    for (const slack of END_SLACKS) {
      const doors = free.filter((node) => this.isClear(end, node, slack));
      if (doors.length > 0) return doors;
    }
    return [];
  }

  /** 1 at each free node of a box and 0 elsewhere. One distance settles a whole block that is far from the limit. */
  async speeds(
    box: NodeBox,
    slicer: TimeSlicer,
    onProgress: (fraction: number) => void,
  ): Promise<Float32Array> {
    const speeds = new Float32Array(volumeOf(box.size));
    const open: NodeBox[] = [{ first: [0, 0, 0], size: box.size }];
    let settled = 0;
    for (let block = open.pop(); block; block = open.pop()) {
      const { first, size } = block;
      const centre = perAxis((axis) => box.first[axis] + first[axis] + (size[axis] - 1) / 2);
      const spread = apart(size, [1, 1, 1]) / 2;
      const [free, blocked] = [this.#nodeReach + spread, this.#nodeReach - spread];
      const distance = this.#tree.distance(centre, free, blocked);
      if (distance >= free) {
        for (let z = first[2]; z < first[2] + size[2]; z++)
          for (let y = first[1]; y < first[1] + size[1]; y++) {
            const row = first[0] + box.size[0] * (y + box.size[1] * z);
            speeds.fill(1, row, row + size[0]);
          }
      }
      if (distance >= free || distance < blocked) settled += volumeOf(size);
      else open.push(...halvesOf(block));
      if (!slicer.isDue) continue;
      onProgress(settled / speeds.length);
      await slicer.yield();
    }
    return speeds;
  }
}

function halvesOf({ first, size }: NodeBox): NodeBox[] {
  const longest = size.indexOf(Math.max(...size));
  const cut = perAxis((axis) => (axis === longest ? size[axis] >> 1 : 0));
  return [
    { first, size: perAxis((axis) => cut[axis] || size[axis]) },
    { first: perAxis((axis) => first[axis] + cut[axis]), size: perAxis((axis) => size[axis] - cut[axis]) },
  ];
}
