import type { Box, Vec3 } from '../../core/grid/grid.ts';
import type { Vehicle } from '../../core/job/route.ts';
import type { TimeSlicer } from '../../core/time-slicer.ts';
import type { SourcePoints } from '../source-points.ts';
import { descend, timesTo, widestBetween } from './march.ts';
import { measurePath, type Measures } from './measure.ts';
import { drape, straighten, type Corner, type Vertex } from './path.ts';
import { roomFor, type Room } from './room.ts';
import type { Terrain } from './terrain.ts';

/** A path that touches a point is planned again, round it and with this many more cells of room, a few times. */
const TRIES = 8;
const EXTRA_ROOM = 0.125;

/** While the width is still unknown, nodes look this many steps round them for banks and low roofs. */
const LOOK_STEPS = 10;

/** The widest way keeps this many times its least room where it can, so that it is tight only at a bottleneck. Nodes with less are up to this much slower. */
const AMPLE = 1.25;
const TIGHT_SLOWNESS = 20;

/** Two places on one ground, and all that a search between them needs. */
export interface Trip {
  terrain: Terrain;
  points: SourcePoints;
  ends: [Corner, Corner];
  /** The box in plan in which the path stays, in cells. */
  box: Box;
  /** The room from the ground's edge alone. */
  edges: Room;
  /** The room in cells that any vehicle keeps, so that it cannot slip between the points of a wall. */
  leastRadius: number;
  slicer: TimeSlicer;
  onSearch(): void;
}

/** A way that has been checked against the points. */
export interface Drive extends Omit<Measures, 'touched'> {
  path: Vertex[];
  /** The width for which it was planned. */
  width: number;
}

export function positionOf({ terrain }: Trip, { u, v, z }: Vertex): Vec3 {
  const { left, front, side } = terrain.ground.cells;
  return [left + u * side, front + v * side, z];
}

/** The shortest way for a vehicle, or `undefined` if there is none. */
export async function drive(trip: Trip, { width, height }: Vehicle): Promise<Drive | undefined> {
  const { terrain, points, ends, edges, slicer } = trip;
  const { ground } = terrain;
  const { min, max } = trip.box;
  const { side } = ground.cells;
  const cornerOf = (node: number): Corner => ({
    node,
    u: Math.max(min[0], Math.min(max[0], ground.uOf(node))),
    v: Math.max(min[1], Math.min(max[1], ground.vOf(node))),
  });
  const isInside = (node: number): boolean => {
    const [u, v] = [ground.uOf(node), ground.vOf(node)];
    return u >= min[0] - 0.5 && u <= max[0] + 0.5 && v >= min[1] - 0.5 && v <= max[1] + 0.5;
  };
  const nodes = ends.map(({ node }) => node);
  const asked = width === 'widest' ? undefined : width / 2 / side;
  const shunned = new Set<number>();

  for (let tries = 0; tries < TRIES; tries++) {
    trip.onSearch();
    const extra = tries * EXTRA_ROOM;
    const least = Math.max(trip.leastRadius, asked === undefined ? 0 : asked + extra);
    const reach = asked === undefined ? (LOOK_STEPS * ground.step) / side : least;
    const room = await roomFor(terrain, { height, least, reach }, shunned, slicer);
    const roomAt = (node: number): number => (isInside(node) ? room.distance[node] : 0);
    const planned = asked === undefined ? await widestBetween(ground, roomAt, nodes, slicer) : least;
    const wanted = asked === undefined ? AMPLE * planned + 1 : planned;
    const slownessAt = (node: number): number => {
      const lack = wanted - roomAt(node);
      return roomAt(node) < planned
        ? Infinity
        : lack > 0
          ? 1 + (TIGHT_SLOWNESS * lack) / (wanted - planned)
          : 1;
    };
    if (planned < least || nodes.some((node) => roomAt(node) < planned)) return undefined;
    const times = await timesTo(ground, nodes[1], slownessAt, slicer);
    if (times[nodes[0]] === Infinity) return undefined;

    const loose = [ends[0], ...descend(ground, times, nodes[0]).map(cornerOf), ends[1]];
    const corners = await straighten(ground, loose, { room, roomAt, wanted }, slicer);
    const path = drape(terrain, corners);
    // An end may lie off the centre of its cell, and so have a little less room than was planned.
    const radius = asked ?? Math.max(planned / 2, planned - Math.SQRT1_2);
    const { touched, ...measures } = await measurePath(
      terrain,
      points,
      { corners, path, edges },
      { radius, height },
    );
    if (touched.size === 0 && measures.clearance.value >= radius)
      return { ...measures, path, width: 2 * side * Math.min(planned, measures.clearance.value) };
    for (const node of touched) shunned.add(node);
  }
  return undefined;
}
