import { describe, expect, it } from 'vitest';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import type { LitmusEnvironment } from '../../../src/core/device/check.ts';
import {
  BASELINE,
  drawEnvironment,
  drawIteration,
  seededRandom,
  THREADS,
  workOf,
} from '../../../src/gpu/litmus/environment.ts';
import { generateTests } from '../../../src/gpu/litmus/mutators.ts';
import { summarize } from '../../../src/gpu/litmus/report.ts';
import { TALLY_WGSL } from '../../../src/gpu/litmus/shaders.ts';
import { tune } from '../../../src/gpu/litmus/tuning.ts';

const tests = generateTests();

describe('environments', () => {
  const random = seededRandom(7);
  const drawn = Array.from({ length: 5000 }, () => drawEnvironment(random));

  it('draws 17 parameters within their ranges, and near both ends', () => {
    const ranges: Record<string, number[]> = {
      testingWorkgroups: [2, 1024],
      workgroups: [2, 1024],
      locationStride: [1, 7],
      stressLoops: [0, 1024],
      preStressLoops: [0, 128],
      lineWords: [4, 1024],
      lines: [1, 16],
      scratchWords: [128, 524_288],
    };
    const keys = Object.keys(drawn[0]) as (keyof LitmusEnvironment)[];
    expect(keys).toHaveLength(17);
    for (const key of keys) {
      const [low, high] = ranges[key] ?? [0, 100];
      const values = drawn.map((environment) => environment[key]);
      expect(Math.min(...values), key).toBe(low);
      expect(Math.max(...values), key).toBeLessThanOrEqual(high);
      expect(Math.max(...values), key).toBeGreaterThan(0.95 * high);
    }
    expect(drawn.every((environment) => environment.workgroups >= environment.testingWorkgroups)).toBe(true);
  });

  it('draws factors that permute', () => {
    const images = (count: number, factor: number) =>
      new Set(Array.from({ length: count }, (_, v) => (Math.imul(v, factor) >>> 0) % count)).size;
    for (const environment of drawn.slice(0, 60)) {
      const params = drawIteration(environment, false, random);
      const instances = environment.testingWorkgroups * THREADS;
      expect(images(instances, params.y_factor)).toBe(instances);
      expect(images(THREADS, params.lane_factor)).toBe(THREADS);
      expect(images(environment.workgroups, params.workgroup_factor)).toBe(environment.workgroups);
    }
  });

  it('packs each parameter where the shaders read it', () => {
    const { members } = new WgslReflect(TALLY_WGSL).structs.find(({ name }) => name === 'Params')!;
    expect(members.map(({ name, offset }) => [name, offset])).toEqual(
      Object.keys(drawIteration(BASELINE, false, random)).map((name, index) => [name, 4 * index]),
    );
  });
});

describe('the schedule, on a simulated clock', () => {
  async function schedule(speed: number, latency: number, budget: number) {
    let [left, longest] = [budget, 0];
    const rounds = await tune(
      {
        secondsLeft: () => left,
        async run(_test, environment, iterations) {
          const seconds = latency + (iterations * workOf(environment)) / speed;
          left -= seconds;
          longest = Math.max(longest, seconds - latency);
          return { instances: iterations, hits: 0, seconds };
        },
      },
      tests,
      seededRandom(1),
    );
    return { left, longest, environments: rounds.map(({ environment }) => JSON.stringify(environment)) };
  }

  it.each([
    [1e7, 0.001],
    [1e8, 0.1],
    [1e10, 0.001],
  ])(
    'uses the budget in short submissions, at %d accesses a second and latency %d',
    async (speed, latency) => {
      const { left, longest, environments } = await schedule(speed, latency, 60);
      expect(left).toBeGreaterThanOrEqual(0);
      expect(left).toBeLessThan(1);
      expect(longest).toBeLessThan(0.11);
      expect(environments.length).toBeGreaterThan(5);
      expect(environments.length).toBeLessThanOrEqual(32);
    },
  );

  it('gives slow and fast devices environments in common', async () => {
    const [slow, fast] = [await schedule(1e7, 0.001, 30), await schedule(1e10, 0.001, 30)];
    expect(slow.environments.filter((key) => fast.environments.includes(key)).length).toBeGreaterThan(3);
  });

  it('starts nothing once time is up', async () => {
    expect(await schedule(1e8, 0.001, -1)).toEqual({ left: -1, longest: 0, environments: [] });
  });
});

describe('the verdict', () => {
  const round = (hits: Record<string, number>, seconds = 1) => ({
    environment: BASELINE,
    samples: new Map(tests.map((test) => [test, { instances: 100, hits: hits[test.name] ?? 0, seconds }])),
  });

  it.each([
    [{}, 'inconclusive'],
    [{ 'store-fences': 5 }, 'inconclusive'],
    [{ 'read-read reversed': 1 }, 'passed'],
    [{ 'read-read reversed': 1, 'store-fences': 5 }, 'passed'],
    [{ 'read-read reversed': 1, 'store-coherence': 1 }, 'failed'],
    [{ 'read-read': 1 }, 'failed'],
  ])('for %o is %s', (hits, verdict) => {
    expect(summarize(tests, [round(hits)]).verdict).toBe(verdict);
  });

  it('adds up kills, and takes the best death rate', () => {
    const name = 'read-read reversed';
    const report = summarize(tests, [round({ [name]: 2 }, 4), round({ [name]: 1 }, 0.5)]);
    expect(report.mutants[0]).toEqual({
      name,
      kills: 3,
      perSecond: 2,
      reproducibility: expect.closeTo(0.95, 3),
    });
    expect(report.mutationScore).toBe(1 / 32);
    expect(report.conformance[0]).toEqual({
      name: 'read-read',
      required: true,
      instances: 200,
      violations: 0,
    });
  });
});
