import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import type { LowestSurface } from './obstacles/lowest-surface.ts';
import type { Obstacles } from './obstacles/obstacles.ts';
import { apart } from './obstacles/sites.ts';
import { holds, type NodeBox, type RouteTask } from './task.ts';

/** Voxels round an end in which it looks for free nodes. */
const DOOR_REACH = 3;

/** The most voxels round an end that lies within a rough surface in which it may pass that surface's points. */
const ROUGHNESS = 0.5;

/**
 * How a path may get out from an end that is close to the scan. It keeps from each site this `share` of the site's
 * distance from the end, less what is `waived`. To cross a surface it would have to come far closer to one.
 */
interface Leeway {
  share: number;
  waived: number;
}

const STRICT: Leeway = { share: 0.9, waived: 0 };
const LOOSE: Leeway = { share: 0.6, waived: 0 };

/** Where the centre of a sphere may go, as far as the sites tell. */
export class FreeSpace {
  readonly obstacles: Obstacles;
  /** The distance kept from the sites: the clearance, or more if that could slip between them. */
  readonly reach: number;
  /** The edge between two nodes this far from every site keeps `reach` all along. */
  readonly nodeReach: number;
  readonly #task: RouteTask;
  readonly #clearance: number;
  readonly #ground: LowestSurface | undefined;

  /** @param spare Voxels that nodes keep on top of the clearance. */
  constructor(task: RouteTask, obstacles: Obstacles, clearance: number, spare: number = 0) {
    [this.#task, this.obstacles] = [task, obstacles];
    this.#clearance = clearance + task.rounding;
    this.#ground = task.ground ? obstacles.surface : undefined;
    this.reach = Math.max(this.#clearance, obstacles.gap);
    this.nodeReach = Math.hypot(this.reach + spare, 0.5);
  }

  /** Whether a place is inside the box and not underground, whatever sites are near. */
  allows(place: Vec3): boolean {
    return holds(this.obstacles.box, place) && this.#isAboveGround(place);
  }

  goesUnderground(a: Vec3, b: Vec3): boolean {
    return this.#ground !== undefined && this.#ground.lengthBeneath(a, b) > 0;
  }

  /** Whether a whole segment is free. */
  isClear(a: Vec3, b: Vec3, { share, waived }: Leeway = STRICT): boolean {
    const { ends, rounding } = this.#task;
    let clear = true;
    this.obstacles.search(a, b, this.reach, (distance, site) => {
      const fromEnd = Math.min(apart(ends[0], site), apart(ends[1], site));
      clear =
        distance >= Math.min(this.#clearance, fromEnd - rounding) &&
        distance >= Math.min(this.obstacles.gap, share * (fromEnd - waived));
      return clear ? this.reach : 0;
    });
    return clear && !this.goesUnderground(a, b);
  }

  /** The free nodes of a box that an end reaches in a straight line. */
  doors(end: Vec3, { first, size }: NodeBox): Vec3[] {
    const { obstacles, nodeReach } = this;
    const low = perAxis((axis) => Math.max(first[axis], Math.ceil(end[axis] - DOOR_REACH)));
    const high = perAxis((axis) => Math.min(first[axis] + size[axis] - 1, end[axis] + DOOR_REACH));
    const free: Vec3[] = [];
    for (let z = low[2]; z <= high[2]; z++)
      for (let y = low[1]; y <= high[1]; y++)
        for (let x = low[0]; x <= high[0]; x++) {
          const node: Vec3 = [x, y, z];
          if (apart(node, end) > DOOR_REACH || !this.#isAboveGround(node)) continue;
          if (obstacles.distance(node, node, nodeReach, nodeReach) >= nodeReach) free.push(node);
        }
    for (const leeway of this.#leewaysAt(end)) {
      const doors = free.filter((node) => this.isClear(end, node, leeway));
      if (doors.length > 0) return doors;
    }
    return [];
  }

  /** The ways out of an end to try, in order. One that lies among the points of a surface is on neither side of it. */
  #leewaysAt(end: Vec3): Leeway[] {
    const { obstacles } = this;
    const spacing = obstacles.spacingNear(end);
    if (obstacles.distance(end, end) >= spacing) return [STRICT, LOOSE];
    const waived = Math.min(ROUGHNESS, 3 * spacing);
    const offsets: Vec3[] = [];
    obstacles.search(end, end, waived, (_, site) => {
      offsets.push(perAxis((axis) => site[axis] - end[axis]));
      return waived;
    });
    const towards = perAxis((axis) => offsets.reduce((sum, offset) => sum + offset[axis], 0));
    const isAmong = offsets.some(([x, y, z]) => x * towards[0] + y * towards[1] + z * towards[2] <= 0);
    return [...(isAmong ? [] : [STRICT, LOOSE]), { ...LOOSE, waived }];
  }

  #isAboveGround([x, y, z]: Vec3): boolean {
    return !this.#ground || z >= this.#ground.heightAt(x, y);
  }

  /** 1 at each free node of a box and 0 elsewhere. One distance settles a whole block that is far from the limit. */
  async speeds(box: NodeBox, onProgress: (fraction: number) => void): Promise<Float32Array> {
    const { slicer } = this.#task;
    const speeds = new Float32Array(volumeOf(box.size));
    const open: NodeBox[] = [{ first: [0, 0, 0], size: box.size }];
    let settled = 0;
    for (let block = open.pop(); block; block = open.pop()) {
      const { first, size } = block;
      const centre = perAxis((axis) => box.first[axis] + first[axis] + (size[axis] - 1) / 2);
      const spread = apart(size, [1, 1, 1]) / 2;
      const [free, blocked] = [this.nodeReach + spread, this.nodeReach - spread];
      const distance = this.obstacles.distance(centre, centre, free, blocked);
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
    await this.clearGround(box, speeds);
    return speeds;
  }

  /** Sets the values of a box's nodes to 0 where they are underground. */
  async clearGround({ first, size }: NodeBox, values: Float32Array): Promise<void> {
    const { slicer } = this.#task;
    for (let y = 0; this.#ground && y < size[1]; y++) {
      for (let x = 0; x < size[0]; x++) {
        const top = Math.min(size[2], this.#ground.heightAt(first[0] + x, first[1] + y) - first[2]);
        for (let z = 0; z < top; z++) values[x + size[0] * (y + size[1] * z)] = 0;
      }
      if (slicer.isDue) await slicer.yield();
    }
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
