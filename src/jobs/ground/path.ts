import type { TimeSlicer } from '../../core/time-slicer.ts';
import type { Ground } from './ground.ts';
import { toCell, type Room } from './room.ts';
import type { Terrain } from './terrain.ts';

/** A path leaves the ground by no more than this share of a step. */
const SAG = 1 / 8;

export interface Place {
  u: number;
  v: number;
}

/** A place in a node's cell. */
export interface Corner extends Place {
  node: number;
}

export interface Vertex extends Place {
  z: number;
}

function along(a: Place, b: Place, share: number): Place {
  return { u: a.u + share * (b.u - a.u), v: a.v + share * (b.v - a.v) };
}

/** How far along a segment, from 0 to 1, its closest place to (u, v) lies. */
export function shareNearest(a: Place, b: Place, u: number, v: number): number {
  const ahead = (u - a.u) * (b.u - a.u) + (v - a.v) * (b.v - a.v);
  return ahead <= 0 ? 0 : Math.min(1, ahead / ((b.u - a.u) ** 2 + (b.v - a.v) ** 2));
}

/** The place on a segment that is closest to a cell which it does not cross. */
export function nearestToCell(a: Place, b: Place, u: number, v: number): { share: number; distance: number } {
  const corners = [-0.5, 0.5].flatMap((du) => [-0.5, 0.5].map((dv) => shareNearest(a, b, u + du, v + dv)));
  return [0, 1, ...corners]
    .map((share) => ({ share, distance: toCell(along(a, b, share).u - u, along(a, b, share).v - v) }))
    .reduce((best, each) => (each.distance < best.distance ? each : best));
}

/** The nodes under a straight line, each with the share of the line at its middle. `undefined` if the ground does not lead to its end. */
export function nodesUnder(
  ground: Ground,
  a: Corner,
  b: Corner,
): { node: number; share: number }[] | undefined {
  const crossed = [];
  let entered = 0;
  for (let node = a.node; node >= 0;) {
    const [u, v] = [ground.uOf(node), ground.vOf(node)];
    const [leftU, leftV] = [ground.uOf(b.node) - u, ground.vOf(b.node) - v];
    const exitU = leftU === 0 ? Infinity : (u + Math.sign(leftU) / 2 - a.u) / (b.u - a.u) || 0;
    const exitV = leftV === 0 ? Infinity : (v + Math.sign(leftV) / 2 - a.v) / (b.v - a.v) || 0;
    const exit = Math.max(entered, Math.min(1, exitU, exitV));
    crossed.push({ node, share: (entered + exit) / 2 });
    if (leftU === 0 && leftV === 0) return node === b.node ? crossed : undefined;
    entered = exit;
    node =
      ground.links[
        4 * node + (leftV === 0 || (leftU !== 0 && exitU < exitV) ? Number(leftU > 0) : 2 + Number(leftV > 0))
      ];
  }
  return undefined;
}

/** Leaves out the corners that a straight line can skip. It keeps `wanted` cells of room, or as much as those corners had. */
export async function straighten(
  ground: Ground,
  loose: Corner[],
  { room, roomAt, wanted }: { room: Room; roomAt: (node: number) => number; wanted: number },
  slicer: TimeSlicer,
): Promise<Corner[]> {
  function isClear(from: number, to: number): boolean {
    const [a, b] = [loose[from], loose[to]];
    const radius = loose
      .slice(from, to + 1)
      .reduce((least, { node }) => Math.min(least, roomAt(node)), wanted);
    const keeps = ({ node }: { node: number }): boolean =>
      roomAt(node) > radius + 1 ||
      (roomAt(node) >= radius && nearestToCell(a, b, room.u[node], room.v[node]).distance >= radius);
    return nodesUnder(ground, a, b)?.every(keeps) ?? false;
  }
  const kept = [loose[0]];
  for (let at = 0; at < loose.length - 1;) {
    const from = at++;
    let stride = 2 ** Math.ceil(Math.log2(loose.length - at));
    for (; stride >= 1; stride /= 2) {
      const to = Math.min(at + stride, loose.length - 1);
      if (to > at && isClear(from, to)) at = to;
    }
    kept.push(loose[at]);
    if (slicer.isDue) await slicer.yield();
  }
  return kept;
}

/** The vertices between two of a straight run that its heights need (Douglas and Peucker). */
function needed(run: (Vertex & { share: number })[], tolerance: number): Vertex[] {
  const [first, last] = [run[0], run[run.length - 1]];
  const offsets = run.map(({ z, share }) =>
    Math.abs(first.z + ((last.z - first.z) * (share - first.share)) / (last.share - first.share || 1) - z),
  );
  let worst = 0;
  for (let at = 1; at < run.length - 1; at++)
    if (offsets[at] > Math.max(tolerance, offsets[worst])) worst = at;
  if (worst === 0) return [];
  return [...needed(run.slice(0, worst + 1), tolerance), run[worst], ...needed(run.slice(worst), tolerance)];
}

/** Lays a path on the ground. */
export function drape({ ground, top }: Terrain, corners: Corner[]): Vertex[] {
  const vertexAt = ({ u, v }: Place, node: number): Vertex => ({
    u,
    v,
    z: ground.heightAt(node, u, v) + top[node] / 2,
  });
  const path = [vertexAt(corners[0], corners[0].node)];
  for (let at = 1; at < corners.length; at++) {
    const [a, b] = [corners[at - 1], corners[at]];
    const run = [{ node: a.node, share: 0 }, ...nodesUnder(ground, a, b)!, { node: b.node, share: 1 }].map(
      ({ node, share }) => ({ ...vertexAt(along(a, b, share), node), share }),
    );
    path.push(...needed(run, SAG * ground.step), vertexAt(b, b.node));
  }
  return path;
}

export function vertexAlong(a: Vertex, b: Vertex, share: number): Vertex {
  return { ...along(a, b, share), z: a.z + share * (b.z - a.z) };
}
