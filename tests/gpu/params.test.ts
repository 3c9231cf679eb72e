import { expect, it } from 'vitest';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import { layOutBricks } from '../../src/core/grid/bricks.ts';
import { SOLVER_WGSL } from '../../src/gpu/solver/programs.ts';
import { LAUNCH_WORDS, packParams, packPlan, PLAN_WORDS } from '../../src/gpu/solver/solver-buffers.ts';
import { tuningFor } from '../../src/gpu/solver/tuning.ts';

const struct = (name: string) => new WgslReflect(SOLVER_WGSL).structs.find((found) => found.name === name)!;

it('packs each parameter where the shaders read it', () => {
  const problem = {
    layout: layOutBricks([16, 24, 40]),
    update: 'godunov',
    tolerance: 0.5,
    reach: 7.25,
    seedKeyLimit: 99,
    weights: [1, 0.5, 0.25] as [number, number, number],
  } as const;
  const bytes = packParams(problem, { ...tuningFor(true), window: 3.5, listCapacity: 11, chunkBudget: 12 });
  const read = struct('Params').members.map(({ name, offset, size, type }) => [
    name,
    [...new (/f/.test(type.name) ? Float32Array : Uint32Array)(bytes, offset, size / 4)].join(),
  ]);
  expect(bytes.byteLength).toBe(struct('Params').size);
  expect(Object.fromEntries(read)).toEqual({
    size: '2,3,5',
    bricks: '30',
    tolerance: '0.5',
    reach: '7.25',
    window: '3.5',
    seed_key_limit: '99',
    list_capacity: '11',
    chunk_budget: '12',
    weights: '1,0.5,0.25',
  });
});

it('sizes the plan and the launches as the shaders do', () => {
  expect([struct('Plan').size, struct('Launches').size]).toEqual([4 * PLAN_WORDS, 4 * LAUNCH_WORDS]);
});

it('starts a plan where the shaders read it', () => {
  const words = packPlan({ iterations: 1, slices: 3, checks: 5, budget: 7 });
  const set = struct('Plan').members.map(({ name, offset }) => [name, words[offset / 4]]);
  expect(Object.fromEntries(set.filter(([, word]) => word))).toEqual({ slices: 3, most_checked: 5 });
});
