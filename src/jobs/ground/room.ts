import type { TimeSlicer } from '../../core/time-slicer.ts';
import { SLOPE } from './cells.ts';
import { DU, DV, type Ground } from './ground.ts';
import type { Terrain } from './terrain.ts';

/** The eight rays from a node: one direction, or two in turn. */
const RAYS = [[0], [1], [2], [3], [0, 2], [0, 3], [1, 2], [1, 3]];

/** Heights that should be equal may differ by this share of a step. */
const ROUNDING = 1e-6;

/** For each node, the nearest cell that a vehicle must keep off, by its centre, and the distance to it in cells. */
export interface Room {
  distance: Float64Array;
  u: Float32Array;
  v: Float32Array;
}

/** The distance to a cell from a place that lies this far from its centre. */
export function toCell(du: number, dv: number): number {
  return Math.sqrt(Math.max(0, Math.abs(du) - 0.5) ** 2 + Math.max(0, Math.abs(dv) - 0.5) ** 2);
}

export function isTooLow(free: number, height: number, { step }: Ground): boolean {
  return free < height - ROUNDING * step;
}

/** The room from blocked nodes and from the ground's edge. It spreads along the ground, so that levels do not mix. */
export async function roomOn(
  ground: Ground,
  isBlocked: (node: number) => boolean,
  slicer: TimeSlicer,
): Promise<Room> {
  const { count, links } = ground;
  const room = {
    distance: new Float64Array(count).fill(Infinity),
    u: new Float32Array(count),
    v: new Float32Array(count),
  };
  const isActive = new Uint8Array(count);
  let next: number[] = [];
  function offer(node: number, u: number, v: number): void {
    const distance = toCell(u - ground.uOf(node), v - ground.vOf(node));
    if (distance >= room.distance[node]) return;
    room.distance[node] = distance;
    room.u[node] = u;
    room.v[node] = v;
    if (!isActive[node]) next.push(node);
    isActive[node] = 1;
  }
  for (const node of ground.brinks) offer(node, ground.uOf(node), ground.vOf(node));
  for (let node = 0; node < count; node++) {
    if (isBlocked(node)) offer(node, ground.uOf(node), ground.vOf(node));
    for (let way = 0; way < 4; way++)
      if (links[4 * node + way] < 0) offer(node, ground.uOf(node) + DU[way], ground.vOf(node) + DV[way]);
    if (node % 4096 === 0 && slicer.isDue) await slicer.yield();
  }
  for (let active = next; active.length > 0; active = next) {
    next = [];
    for (const node of active) {
      isActive[node] = 0;
      for (let way = 0; way < 4; way++)
        if (links[4 * node + way] >= 0) offer(links[4 * node + way], room.u[node], room.v[node]);
    }
    if (slicer.isDue) await slicer.yield();
  }
  return room;
}

/** How far a vehicle on a node reaches along a ray, up to `reach`, before the ground is too steep or a roof too low for it. */
function reachAlong(
  { ground, top, ceiling }: Terrain,
  node: number,
  ray: number[],
  height: number,
  reach: number,
): number {
  const { links, step, cells } = ground;
  const stride = Math.sqrt(ray.length);
  const level = ground.levelOf(node);
  let other = node;
  for (let far = stride; far - stride / 2 < reach; far += stride) {
    for (let turn = 0; turn < ray.length && other >= 0; turn++) other = links[4 * other + ray[turn]];
    if (other < 0) break;
    const rise = ground.levelOf(other) - level;
    if (
      Math.abs(rise) > step + SLOPE * far * cells.side ||
      isTooLow(rise + ceiling[other] - top[node], height, ground)
    )
      return far - stride / 2;
  }
  return Infinity;
}

/**
 * The room for a vehicle of one height. Each cell of a steep bank joins the next, and a roof is lower for a vehicle that
 * stands uphill of it, so nodes with `least` room or more also look round them, as far as `reach`.
 * @param shunned Nodes that are blocked whatever is over them.
 */
export async function roomFor(
  terrain: Terrain,
  { height, least, reach }: { height: number; least: number; reach: number },
  shunned: Set<number>,
  slicer: TimeSlicer,
): Promise<Room> {
  const { ground, top, ceiling } = terrain;
  const isBlocked = (node: number): boolean =>
    isTooLow(ceiling[node] - top[node], height, ground) || shunned.has(node);
  const room = await roomOn(ground, isBlocked, slicer);
  const { distance } = room;
  for (let node = 0; node < ground.count; node++) {
    for (let ray = 0; ray < RAYS.length && distance[node] >= least; ray++)
      distance[node] = Math.min(
        distance[node],
        reachAlong(terrain, node, RAYS[ray], height, Math.min(reach, distance[node])),
      );
    if (node % 256 === 0 && slicer.isDue) await slicer.yield();
  }
  return room;
}
