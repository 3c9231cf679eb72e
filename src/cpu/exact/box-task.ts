import { volumeOf } from '../../core/grid/grid.ts';
import { takeBuffer } from '../../core/spare-buffers.ts';
import type { Task } from '../../core/threads.ts';
import { stackLength } from '../kernels/candidates.ts';
import { SCRATCH_BYTES } from '../kernels/constants.ts';
import { allocate } from '../kernels/heap.ts';
import type { CandidateList, NodeBox } from '../kernels/kernels.ts';

/** A box of whole bricks, with every site that can be the nearest to one of its nodes. */
export interface BoxInput {
  box: NodeBox;
  /** Four equal runs, as in a `CandidateStack`. Its buffer comes back with the nodes in it. */
  candidates: Int32Array<ArrayBuffer>;
  /** A node needs no site that is further than this. */
  limit: number;
}

function wordsOf({ buffer, byteOffset, length }: Float32Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

/** Copies a list out of a stack. */
export function packList(stack: Float32Array, { first, count }: CandidateList): Int32Array<ArrayBuffer> {
  const packed = new Int32Array(takeBuffer(16 * count), 0, 4 * count);
  for (let part = 0, from = first; part < 4; part++, from += stack.length / 4)
    packed.set(wordsOf(stack).subarray(from, from + count), part * count);
  return packed;
}

export const exactBoxTask: Task<BoxInput, { values: Float32Array<ArrayBuffer>; sources: Int32Array }> = {
  name: 'exact-box',
  run({ box, candidates, limit }) {
    const count = candidates.length / 4;
    const heap = allocate({
      scratch: [Uint8Array, SCRATCH_BYTES],
      values: [Float32Array, volumeOf(box.size)],
      sources: [Int32Array, volumeOf(box.size)],
      stack: [Float32Array, stackLength(count)],
    });
    const { arrays, kernels } = heap;
    for (let part = 0; part < 4; part++)
      wordsOf(arrays.stack).set(
        candidates.subarray(part * count, (part + 1) * count),
        (part * arrays.stack.length) / 4,
      );
    kernels.solveBox(arrays, count, box, limit, arrays);
    const nodes = arrays.values.length;
    const solved = {
      values: new Float32Array(candidates.buffer, 0, nodes),
      sources: new Int32Array(candidates.buffer, 4 * nodes, nodes),
    };
    solved.values.set(arrays.values);
    solved.sources.set(arrays.sources);
    heap.release();
    return solved;
  },
};
