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
