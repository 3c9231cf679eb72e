import type { LitmusEnvironment } from '../../core/device/check.ts';

/** Invocations in a workgroup. */
export const THREADS = 64;
/** A stressed word lies anywhere in a stretch of this many lines. */
export const LINE_SPREAD = 32;
/** One lane in this many spins at the barrier. */
export const SPINNER_SPACING = 32;
export const MAX_WORKGROUPS = 1024;
export const MAX_STRIDE = 7;
export const MAX_STRESS_LOOPS = 1024;
const MAX_LINES = 16;
const MAX_LINE_WORDS = 1024;
export const MAX_SCRATCH_WORDS = LINE_SPREAD * MAX_LINE_WORDS * MAX_LINES;
const MAX_SPINS = 1024;
/** Testing and tallying an instance cost about this many accesses. */
const INSTANCE_WORK = 64;

/** Uniform whole numbers from `low` to `high`, both included. */
export type Random = (low: number, high: number) => number;

/** A 32-bit counter, hashed. Integer arithmetic only, so that every device draws the same numbers. */
export function seededRandom(seed: number): Random {
  let counter = seed;
  return (low, high) => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return low + (((bits ^ (bits >>> 16)) >>> 0) % (high - low + 1));
  };
}

/** Every test runs in this first: no stress, and so few workgroups that they meet even on a few cores. */
export const BASELINE: LitmusEnvironment = {
  testingWorkgroups: 3,
  workgroups: 3,
  shufflePercent: 0,
  barrierPercent: 100,
  stressPercent: 0,
  preStressPercent: 0,
  locationStride: 1,
  stressLoops: 0,
  preStressLoops: 0,
  stressFirstStorePercent: 0,
  stressSecondStorePercent: 0,
  preStressFirstStorePercent: 0,
  preStressSecondStorePercent: 0,
  lineWords: 4,
  lines: 1,
  scratchWords: LINE_SPREAD * 4,
  roundRobinPercent: 0,
};

/** Draws an environment. Sizes are spread over their powers of two, so that slow devices can run many of them. */
export function drawEnvironment(random: Random): LitmusEnvironment {
  const size = (low: number, high: number): number =>
    Math.min(high, random(low, low + 2 ** random(0, Math.log2(high))));
  const percent = (): number => random(0, 100);
  const testingWorkgroups = size(2, MAX_WORKGROUPS);
  const lineWords = 2 ** random(2, Math.log2(MAX_LINE_WORDS));
  const lines = random(1, MAX_LINES);
  return {
    testingWorkgroups,
    workgroups: size(testingWorkgroups, MAX_WORKGROUPS),
    shufflePercent: percent(),
    barrierPercent: percent(),
    stressPercent: percent(),
    preStressPercent: percent(),
    locationStride: random(1, MAX_STRIDE),
    stressLoops: size(0, MAX_STRESS_LOOPS),
    preStressLoops: size(0, 128),
    stressFirstStorePercent: percent(),
    stressSecondStorePercent: percent(),
    preStressFirstStorePercent: percent(),
    preStressSecondStorePercent: percent(),
    lineWords,
    lines,
    scratchWords: LINE_SPREAD * lineWords * lines,
    roundRobinPercent: percent(),
  };
}

/** The most memory accesses that one iteration can make. */
export function workOf(environment: LitmusEnvironment): number {
  const { testingWorkgroups, workgroups, stressLoops, preStressLoops } = environment;
  const testing = INSTANCE_WORK + 2 * preStressLoops + MAX_SPINS / SPINNER_SPACING;
  return THREADS * (testingWorkgroups * testing + (workgroups - testingWorkgroups) * 2 * stressLoops);
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** A factor that makes v → v × factor mod `count` a permutation. `count - 1` is one, so the search ends. */
function coprime(random: Random, count: number): number {
  let factor = random(1, count - 1);
  while (gcd(factor, count) !== 1) factor++;
  return factor;
}

/** Draws one iteration: the members of `Params` in WGSL, in order. */
export function drawIteration(
  environment: LitmusEnvironment,
  aliased: boolean,
  random: Random,
): Record<string, number> {
  const chance = (percent: number): number => Number(random(0, 99) < percent);
  const stores = (first: number, second: number): number => chance(first) + 2 * chance(second);
  const { testingWorkgroups, workgroups } = environment;
  const instances = testingWorkgroups * THREADS;
  const shuffled = chance(environment.shufflePercent);
  return {
    testing_workgroups: testingWorkgroups,
    workgroups,
    workgroup_factor: shuffled ? coprime(random, workgroups) : 1,
    lane_factor: coprime(random, THREADS),
    y_factor: aliased ? 1 : coprime(random, instances),
    workgroup_shift: shuffled * random(0, workgroups - 1),
    salt: random(0, 0xffff),
    y_start: aliased ? 0 : instances,
    stride: environment.locationStride,
    spins: chance(environment.barrierPercent) * MAX_SPINS,
    stress_loops: chance(environment.stressPercent) * environment.stressLoops,
    pre_stress_loops: chance(environment.preStressPercent) * environment.preStressLoops,
    stress_stores: stores(environment.stressFirstStorePercent, environment.stressSecondStorePercent),
    pre_stress_stores: stores(
      environment.preStressFirstStorePercent,
      environment.preStressSecondStorePercent,
    ),
    line_words: environment.lineWords,
    lines: environment.lines,
    round_robin: chance(environment.roundRobinPercent),
  };
}
