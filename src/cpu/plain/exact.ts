import { BRICK_EDGE, BRICK_NODES, FAR } from '../../core/grid/bricks.ts';
import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import { ROUNDING } from '../../core/solver/problem.ts';
import { listAfter, worthKeeping } from '../kernels/candidates.ts';
import type { CandidateList, CandidateStack, FieldArrays, NodeBox } from '../kernels/kernels.ts';
import { NONE } from './tile.ts';

/** A box is not split if it has at most this many nodes, or this many candidates. */
const SMALL_BOX = 32;
const SHORT_LIST = 4;

const single = Math.fround;

/** Rounded to float32 at each step, as the kernels have it. */
export function squaredLength(x: number, y: number, z: number): number {
  return single(single(single(single(x) ** 2) + single(single(y) ** 2)) + single(single(z) ** 2));
}

/**
 * Take the candidate s₀ nearest to the box's centre c. With h the box's half extent, another, s, is no nearer than s₀
 * at any node unless |c − s|² − 2 Σ hₖ |sₖ − s₀ₖ| ≤ |c − s₀|².
 */
export function filter(
  { stack }: CandidateStack,
  list: CandidateList,
  to: number,
  box: NodeBox,
  limit: number,
): { count: number; spread: Vec3 } {
  const run = stack.length / 4;
  const words = new Int32Array(stack.buffer, stack.byteOffset, stack.length);
  const sides = perAxis((axis) => box.size[axis] - 1);
  const [cx, cy, cz] = perAxis((axis) => box.first[axis] + sides[axis] / 2);
  const squaredTo = (at: number): number =>
    (stack[at] - cx) ** 2 + (stack[run + at] - cy) ** 2 + (stack[2 * run + at] - cz) ** 2;
  const end = list.first + list.count;
  let nearest = list.first;
  for (let at = list.first; at < end; at++) if (squaredTo(at) < squaredTo(nearest)) nearest = at;

  const diagonal = Math.hypot(...sides);
  // The margin keeps whatever could win by rounding, so the result does not depend on the boxes.
  const bound = squaredTo(nearest) + 4 * ROUNDING * (squaredTo(nearest) + diagonal ** 2);
  const furthest = (limit * (1 + 4 * ROUNDING) + 0.501 * diagonal) ** 2;
  const gain = (at: number, axis: number): number =>
    sides[axis] * Math.abs(stack[axis * run + at] - stack[axis * run + nearest]);
  const spread: Vec3 = [0, 0, 0];
  let count = 0;
  for (let at = list.first; at < end; at++) {
    if (squaredTo(at) > Math.min(furthest, bound + gain(at, 0) + gain(at, 1) + gain(at, 2))) continue;
    for (let axis = 0; axis < 3; axis++) spread[axis] += gain(at, axis);
    for (let part = 0; part < 4; part++) words[part * run + to + count] = words[part * run + at];
    count++;
  }
  return { count, spread };
}

export function solveBox(
  candidates: CandidateStack,
  count: number,
  whole: NodeBox,
  limit: number,
  out: Pick<FieldArrays, 'values' | 'sources'>,
): void {
  const { stack } = candidates;
  const run = stack.length / 4;
  const indices = new Int32Array(stack.buffer, stack.byteOffset + 12 * run, run);
  const [left, front, bottom] = whole.first;
  const [across, deep] = whole.size.map((nodes) => nodes / BRICK_EDGE);

  function tryAll(list: CandidateList, x: number, y: number, z: number): void {
    let least = FAR * FAR;
    let found = NONE;
    for (let at = list.first; at < list.first + list.count; at++) {
      const squared = squaredLength(x - stack[at], y - stack[run + at], z - stack[2 * run + at]);
      if (squared >= least) continue;
      least = squared;
      found = indices[at];
    }
    const brick = ((x - left) >> 3) + across * (((y - front) >> 3) + deep * ((z - bottom) >> 3));
    const node = brick * BRICK_NODES + (x & 7) + 8 * (y & 7) + 64 * (z & 7);
    const isBeyond = single(Math.sqrt(least)) > single(limit);
    out.values[node] = isBeyond ? FAR : Math.sqrt(least);
    out.sources[node] = isBeyond ? NONE : found;
  }

  function descend(parent: CandidateList, { first, size }: NodeBox): void {
    const { count: kept, spread } = filter(candidates, parent, listAfter(parent), { first, size }, limit);
    const list = worthKeeping(kept, parent) ? { first: listAfter(parent), count: kept } : parent;
    if (kept <= SHORT_LIST || volumeOf(size) <= SMALL_BOX) {
      for (let z = first[2]; z < first[2] + size[2]; z++)
        for (let y = first[1]; y < first[1] + size[1]; y++)
          for (let x = first[0]; x < first[0] + size[0]; x++) tryAll(list, x, y, z);
      return;
    }
    const scores = perAxis((axis) => (size[axis] > 1 ? spread[axis] : -1));
    const cut = perAxis((axis) => (axis === scores.indexOf(Math.max(...scores)) ? size[axis] >> 1 : 0));
    descend(list, { first, size: perAxis((axis) => cut[axis] || size[axis]) });
    descend(list, {
      first: perAxis((axis) => first[axis] + cut[axis]),
      size: perAxis((axis) => size[axis] - cut[axis]),
    });
  }

  descend({ first: 0, count }, whole);
}
