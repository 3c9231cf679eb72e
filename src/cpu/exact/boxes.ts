import { BRICK_EDGE, BRICK_NODES, LINK_POSITION, LINK_WORDS } from '../../core/grid/bricks.ts';
import { perAxis, volumeOf } from '../../core/grid/grid.ts';
import type { CpuField } from '../field.ts';
import { listAfter, worthKeeping } from '../kernels/candidates.ts';
import type { CandidateList, CandidateStack, FieldArrays, NodeBox } from '../kernels/kernels.ts';
import { packList, type BoxInput } from './box-task.ts';

/** A box is one task when it has no more bricks and candidates than this: a few milliseconds on a real scan. Either fills a spare buffer. */
const TASK_BRICKS = 256;
const TASK_CANDIDATES = 2 ** 16;
/** The most bricks times candidates, which keeps a task on a smooth surface short enough for a pause. */
const TASK_PAIRS = 2 ** 21;

/** Bricks, and the work that lowers them. There is none if no candidate is near enough. */
export interface BrickGroup {
  slots: number[];
  input?: BoxInput;
}

/** Where a brick lies along an axis, in nodes. */
export function cornerOf(links: Uint32Array, slot: number, axis: number): number {
  return BRICK_EDGE * links[slot * LINK_WORDS + LINK_POSITION + axis];
}

function boxRound(links: Uint32Array, slots: number[]): NodeBox {
  const [first, last] = [perAxis(() => Infinity), perAxis(() => 0)];
  for (const slot of slots)
    for (let axis = 0; axis < 3; axis++) {
      first[axis] = Math.min(first[axis], cornerOf(links, slot, axis));
      last[axis] = Math.max(last[axis], cornerOf(links, slot, axis));
    }
  return { first, size: perAxis((axis) => last[axis] - first[axis] + BRICK_EDGE) };
}

/**
 * Filters candidates down a tree of boxes, until each is small enough for a task. A box is halved across the axis on
 * which its candidates differ most, so flat ground splits into columns.
 *
 * @param limits For each slot, the distance beyond which a site is of no use to it.
 */
export function* groupsOf(
  field: CpuField<FieldArrays & CandidateStack>,
  slots: number[],
  parent: CandidateList,
  limits: Float32Array,
): Generator<BrickGroup, void, void> {
  const { arrays, kernels, layout } = field;
  const box = boxRound(layout.links, slots);
  const limit = slots.reduce((most, slot) => Math.max(most, limits[slot]), 0);
  const { count, spread } = kernels.filter(arrays, parent, listAfter(parent), box, limit);
  const list = { first: listAfter(parent), count };
  if (count === 0) return yield { slots };
  const bricks = volumeOf(box.size) / BRICK_NODES;
  if (
    bricks === 1 ||
    (bricks <= Math.min(TASK_BRICKS, 2 * slots.length) &&
      count <= Math.min(TASK_CANDIDATES, TASK_PAIRS / bricks))
  )
    return yield { slots, input: { box, limit, candidates: packList(arrays.stack, list) } };

  // With next to no candidates, the longest side is as good as any.
  const scores = perAxis((axis) => (box.size[axis] > BRICK_EDGE ? spread[axis] + box.size[axis] / 1024 : 0));
  const axis = scores.indexOf(Math.max(...scores));
  const cut = box.first[axis] + BRICK_EDGE * Math.floor(box.size[axis] / BRICK_EDGE / 2);
  const halves: number[][] = [[], []];
  for (const slot of slots) halves[Number(cornerOf(layout.links, slot, axis) >= cut)].push(slot);
  for (const half of halves)
    yield* groupsOf(field, half, worthKeeping(count, parent) ? list : parent, limits);
}
