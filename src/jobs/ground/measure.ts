import type { SourcePoints } from '../source-points.ts';
import { boxOf, overCells, SLOPE } from './cells.ts';
import { nearestToCell, nodesUnder, shareNearest, vertexAlong, type Corner, type Vertex } from './path.ts';
import { isTooLow, type Room } from './room.ts';
import type { Terrain } from './terrain.ts';

/** The least of something along a path, and where that is. */
export interface Least {
  value: number;
  place: Vertex;
}

/** What the points themselves say of a path. */
export interface Measures {
  /** Sideways, in cells. */
  clearance: Least;
  headroom: Least;
  /** The nodes under the points that the vehicle would touch. */
  touched: Set<number>;
}

/** The place on a path that is closest to the ground's edge. */
function nearestEdge({ ground }: Terrain, edges: Room, corners: Corner[]): Least {
  let least = { value: Infinity, place: { ...corners[0], z: 0 } as Vertex };
  for (let at = 1; at < corners.length; at++) {
    const [a, b] = [corners[at - 1], corners[at]];
    for (const { node } of nodesUnder(ground, a, b)!) {
      if (edges.distance[node] > least.value + 1) continue;
      const { share, distance } = nearestToCell(a, b, edges.u[node], edges.v[node]);
      const z = ground.levelOf(node);
      if (distance < least.value)
        least = { value: distance, place: vertexAlong({ ...a, z }, { ...b, z }, share) };
    }
  }
  return least;
}

/** Gives the segments, by their first vertices, that may lie within `reach` of a place. */
function indexSegments(path: Vertex[], reach: number): (u: number, v: number) => number[] | undefined {
  const side = Math.max(8, reach / 2);
  const keyOf = (i: number, j: number): number => i + 2 ** 16 * j;
  const buckets = new Map<number, number[]>();
  for (let at = 0; at < path.length - 1; at++) {
    const [a, b] = [path[at], path[at + 1]];
    const [[i0, i1], [j0, j1]] = (['u', 'v'] as const).map((axis) =>
      [Math.min(a[axis], b[axis]) - reach, Math.max(a[axis], b[axis]) + reach].map((end) =>
        Math.floor(end / side),
      ),
    );
    for (let j = j0; j <= j1; j++)
      for (let i = i0; i <= i1; i++) {
        const [u, v] = [(i + 0.5) * side, (j + 0.5) * side];
        const nearest = vertexAlong(a, b, shareNearest(a, b, u, v));
        if (Math.hypot(nearest.u - u, nearest.v - v) > reach + side) continue;
        if (!buckets.get(keyOf(i, j))?.push(at)) buckets.set(keyOf(i, j), [at]);
      }
  }
  return (u, v) => buckets.get(keyOf(Math.floor(u / side), Math.floor(v / side)));
}

/** The highest place on a segment within `radius` of (u, v), given that its closest place is. */
function highestWithin(a: Vertex, b: Vertex, u: number, v: number, radius: number): number {
  const [high, low] = a.z > b.z ? [a, b] : [b, a];
  const length = Math.hypot(low.u - high.u, low.v - high.v);
  if (length === 0) return high.z;
  const ahead = ((u - high.u) * (low.u - high.u) + (v - high.v) * (low.v - high.v)) / length;
  const aside = (u - high.u) ** 2 + (v - high.v) ** 2 - ahead ** 2;
  const share = (ahead - Math.sqrt(Math.max(0, radius ** 2 - aside))) / length;
  return high.z + Math.max(0, Math.min(1, share)) * (low.z - high.z);
}

/**
 * Measures a path against every point near it. A point is an obstacle if it is more than a step above the ground under it
 * and lower than the vehicle's top, or if the ground under it is out of the wheels' reach.
 * @param edges The room from the ground's edge alone.
 * @param radius In cells.
 */
export async function measurePath(
  terrain: Terrain,
  points: SourcePoints,
  { corners, path, edges }: { corners: Corner[]; path: Vertex[]; edges: Room },
  { radius, height }: { radius: number; height: number },
): Promise<Measures> {
  const { ground, top } = terrain;
  const { cells, step, rise } = ground;
  let clearance = nearestEdge(terrain, edges, corners);
  let headroom = { value: Infinity, place: path[0] };
  const touched = new Set<number>();
  const segmentsNear = indexSegments(path, Math.max(radius, clearance.value));

  function visit(cell: number, u: number, v: number, z: number): void {
    const segments = segmentsNear(u, v);
    for (let at = 0; segments && at < segments.length; at++) {
      const a = path[segments[at]];
      const b = path[segments[at] + 1];
      const share = shareNearest(a, b, u, v);
      const distance = Math.sqrt((a.u + share * (b.u - a.u) - u) ** 2 + (a.v + share * (b.v - a.v) - v) ** 2);
      if (distance >= radius && distance >= clearance.value) continue;
      const level = a.z + share * (b.z - a.z);
      const node = ground.nearest(cell, level);
      const under = node < 0 ? Infinity : ground.heightAt(node, u, v);
      const isInReach = Math.abs(under - level) <= step + SLOPE * distance * cells.side + rise;
      if (isInReach && z - under <= step) continue;
      const free = isInReach ? z - Math.max(level, under + top[node]) : 0;
      const isObstacle = !isInReach || isTooLow(free, height, ground);
      if (isObstacle && distance < clearance.value)
        clearance = { value: distance, place: vertexAlong(a, b, share) };
      if (distance >= radius) continue;
      const over = isObstacle ? Infinity : Math.min(free, z - highestWithin(a, b, u, v, radius));
      if (over < headroom.value) headroom = { value: over, place: vertexAlong(a, b, share) };
      if (isObstacle || isTooLow(over, height, ground)) touched.add(node);
    }
  }
  await points.each(boxOf(cells), overCells(cells, visit));
  return { clearance, headroom, touched };
}
