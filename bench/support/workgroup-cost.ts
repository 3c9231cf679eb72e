import { readFileSync } from 'node:fs';
import { BRICK_EDGE, BRICK_NODES, LINK_WORDS } from '../../src/core/grid/bricks.ts';
import type { SolveCounts } from '../../src/core/solver/schedule.ts';

/*
 * What wgsl/solver/relax-workgroup.wgsl does for each visit and sweep, counted from its code.
 * A change to the shader's loads or barriers needs a change here.
 */

/** A value and a source for the brick and its six faces, the brick's slot and links, and four values a corner. */
const LOADS_PER_VISIT = 2 * (BRICK_NODES + 6 * BRICK_EDGE ** 2) + 1 + LINK_WORDS + 8 * 4;

/** `workgroupUniformLoad` has a barrier on each side of its load. */
const UNIFORM_LOAD = 2;
const BARRIERS_PER_VISIT = 1 + UNIFORM_LOAD + 1;
const BARRIER_CALLS = 5;

/** The loads from storage buffers, and the barriers, that the hardware kernel needed for this work. */
export function workgroupCost({ visits, sweeps, fetches }: SolveCounts): { loads: number; barriers: number } {
  const code = readFileSync('wgsl/solver/relax-workgroup.wgsl', 'utf8');
  const planes = Number(/const PLANES = (\d+)/.exec(code)?.[1]);
  if (!planes || code.match(/(Barrier|workgroupUniformLoad)\(/g)?.length !== BARRIER_CALLS)
    throw new Error('The barriers of relax-workgroup.wgsl have changed. Count them in workgroup-cost.ts.');
  return {
    loads: visits * LOADS_PER_VISIT + fetches,
    barriers: visits * BARRIERS_PER_VISIT + sweeps * (planes + UNIFORM_LOAD),
  };
}
