import type { PagedField } from '../../core/field/field.ts';
import { denseField } from '../../core/field/reader.ts';
import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import { apart, between } from './obstacles/sites.ts';
import type { FreeSpace } from './space.ts';
import type { NodeBox } from './task.ts';
import type { TimeSlicer } from '../../core/time-slicer.ts';

/** A corner is cut only if that saves this many voxels. */
const LEAST_SAVING = 0.002;

/** Tightening ends when a round saves less than this share of the length, or after the most rounds. */
const SETTLED = 1e-5;
const MAX_ROUNDS = 32;

/** The travel time at a node of the field; `Infinity` where it was not reached or not solved. */
export type TimeAt = (node: Vec3) => number;

export async function readTimes(
  field: PagedField,
  { first, size }: NodeBox,
  slicer: TimeSlicer,
): Promise<TimeAt> {
  const times = new Float32Array(volumeOf(size));
  let filled = 0;
  for await (const slab of denseField(field).slabs()) {
    times.set(slab, filled);
    filled += slab.length;
    await slicer.yield();
  }
  return (node) => {
    let index = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const place = node[axis] - first[axis];
      if (place < 0 || place >= size[axis]) return Infinity;
      index = index * size[axis] + place;
    }
    return times[index];
  };
}

/**
 * Walks from node to node down to a source. Each step goes to a strictly earlier node, so the walk ends, also
 * on a ridge where the central gradient vanishes. The axes take turns in proportion to the upwind gradient, as
 * in drawing a line: always taking the steepest would drift to the wrong side of an obstacle.
 */
export async function descend(start: Vec3, timeAt: TimeAt, slicer: TimeSlicer): Promise<Vec3[]> {
  const nodes = [start];
  const owed = [0, 0, 0];
  for (;;) {
    const here = nodes[nodes.length - 1];
    const steps = [0, 1, 2].flatMap((axis) => {
      const [back, on] = [-1, 1].map((sign) => perAxis((other) => here[other] + (other === axis ? sign : 0)));
      const [node, sign] = timeAt(back) <= timeAt(on) ? [back, -1] : [on, 1];
      const drop = timeAt(here) - timeAt(node);
      return drop > 0 ? [{ axis, sign, node, drop }] : [];
    });
    if (steps.length === 0) return nodes;
    const total = steps.reduce((sum, { drop }) => sum + drop, 0);
    for (const { axis, sign, drop } of steps) owed[axis] += (sign * drop) / total;
    const step = steps.reduce((a, b) => (b.sign * owed[b.axis] > a.sign * owed[a.axis] ? b : a));
    owed[step.axis] -= step.sign;
    nodes.push(step.node);
    if (slicer.isDue) await slicer.yield();
  }
}

export function lengthOf(path: Vec3[]): number {
  return path.slice(1).reduce((sum, corner, i) => sum + apart(path[i], corner), 0);
}

/** Leaves out the corners that a straight line can skip. */
async function skipCorners(path: Vec3[], space: FreeSpace, slicer: TimeSlicer): Promise<Vec3[]> {
  const kept = [path[0]];
  for (let at = 0; at < path.length - 1;) {
    const from = path[at++];
    for (let stride = 1; stride >= 1;) {
      const isClear = at + stride < path.length && space.isClear(from, path[at + stride]);
      if (isClear) at += stride;
      stride *= isClear ? 2 : 0.5;
    }
    kept.push(path[at]);
    if (slicer.isDue) await slicer.yield();
  }
  return kept;
}

/** What replaces a corner: the two ends of a free cut across it, or else itself. */
function cutCorner(before: Vec3, corner: Vec3, after: Vec3, space: FreeSpace): Vec3[] {
  const arms = [apart(corner, before), apart(corner, after)];
  for (let depth = Math.max(...arms) / 2; depth > LEAST_SAVING; depth /= 2) {
    const [a, b] = [before, after].map((end, i) => between(corner, end, Math.min(0.9, depth / arms[i])));
    if (apart(a, corner) + apart(corner, b) - apart(a, b) < LEAST_SAVING) break;
    if (space.isClear(a, b)) return [a, b];
  }
  return [corner];
}

/** Pulls a free path taut. Each new segment is checked whole, so the path stays free. */
export async function tighten(loose: Vec3[], space: FreeSpace, slicer: TimeSlicer): Promise<Vec3[]> {
  let path = await skipCorners(loose, space, slicer);
  for (let round = 0, last = Infinity; round < MAX_ROUNDS && lengthOf(path) < last * (1 - SETTLED); round++) {
    last = lengthOf(path);
    const cut = [path[0]];
    for (let at = 1; at < path.length - 1; at++) {
      cut.push(...cutCorner(cut[cut.length - 1], path[at], path[at + 1], space));
      if (slicer.isDue) await slicer.yield();
    }
    path = await skipCorners([...cut, path[path.length - 1]], space, slicer);
  }
  return path;
}
