import { SITE_WORDS } from '../../core/grid/bricks.ts';
import { LONG_LIST } from './constants.ts';
import type { CandidateList } from './kernels.ts';

/** A box of 65,536 nodes to the side is halved this often at the most. */
const MAX_DEPTH = 48;

/** Where the list after this one starts. */
export function listAfter({ first, count }: CandidateList): number {
  return 4 * Math.ceil((first + count) / 4);
}

/** A long list that hardly shrank is dropped for its parent, which bounds the stack. */
export function worthKeeping(count: number, parent: CandidateList): boolean {
  return count <= LONG_LIST || 4 * count <= 3 * parent.count;
}

/** The floats in a stack whose first list has `count` candidates. */
export function stackLength(count: number): number {
  return 16 * Math.ceil((5 * count + MAX_DEPTH * (Math.min(count, LONG_LIST) + 8)) / 4);
}

/** Puts the sites from `first` to before `end` at the bottom of a stack. */
export function listSites(stack: Float32Array, words: Int32Array, first: number, end: number): CandidateList {
  const list = new Int32Array(stack.buffer, stack.byteOffset, stack.length);
  const run = stack.length / 4;
  for (let at = 0; at < end - first; at++) {
    for (let axis = 0; axis < 3; axis++) list[axis * run + at] = words[(first + at) * SITE_WORDS + axis];
    list[3 * run + at] = first + at;
  }
  return { first: 0, count: end - first };
}
