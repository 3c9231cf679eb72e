import { FAR, LINK_POSITION, LINK_WORDS, VOID_SLOT } from '../../core/grid/bricks.ts';
import type { Problem } from '../../core/solver/problem.ts';
import { BRICK, brickWord, IDLE } from '../../core/solver/schedule.ts';

/** Whether the front is sure to pass every brick. A band stops it, and so can a wall of no speed. */
export function reachesEveryBrick({ update, reach }: Problem): boolean {
  return update !== 'speed' && reach >= FAR;
}

/**
 * Iterations that a solve is sure to need from this schedule on. An iteration wakes only face neighbours, so
 * they are at least the steps from the active bricks to the farthest brick with no value.
 * Unless the problem `reachesEveryBrick` it is 0, and the schedule is not read.
 */
export function fewestIterations(schedule: Uint32Array, problem: Problem): number {
  if (!reachesEveryBrick(problem)) return 0;
  const { bricks, links } = problem.layout;
  const earliest = new Uint32Array(bricks + 1);
  const queue = new Uint32Array(bricks);
  let queued = 0;
  for (let slot = 1; slot <= bricks; slot++) {
    if (schedule[brickWord(slot, BRICK.KEY)] === IDLE) continue;
    earliest[slot] = 1;
    queue[queued++] = slot;
  }
  let fewest = 0;
  for (let place = 0; place < queued; place++) {
    const slot = queue[place];
    if (schedule[brickWord(slot, BRICK.STAMP)] === 0) fewest = earliest[slot];
    for (let face = 0; face < LINK_POSITION; face++) {
      const neighbour = links[slot * LINK_WORDS + face];
      if (neighbour === VOID_SLOT || earliest[neighbour] > 0) continue;
      earliest[neighbour] = earliest[slot] + 1;
      queue[queued++] = neighbour;
    }
  }
  return fewest;
}
