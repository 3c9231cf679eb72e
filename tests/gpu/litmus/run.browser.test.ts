import { expect, it, onTestFinished } from 'vitest';
import { mergeDeviceReports } from '../../../src/core/device/merge.ts';
import { drawEnvironment, seededRandom, workOf } from '../../../src/gpu/litmus/environment.ts';
import { Harness } from '../../../src/gpu/litmus/harness.ts';
import { generateTests, type LitmusTest } from '../../../src/gpu/litmus/mutators.ts';
import { slotOf, targetRule } from '../../../src/gpu/litmus/program.ts';
import { runLitmus, type LitmusOptions } from '../../../src/gpu/litmus/run.ts';
import { testDevice } from '../../support/gpu.ts';

const named = (name: string) => generateTests().find((test) => test.name === name)!;

async function run(options: Partial<LitmusOptions>, tests?: LitmusTest[]) {
  const defaults = { budgetSeconds: 0.001, signal: new AbortController().signal, onProgress() {} };
  return runLitmus({ device: await testDevice(), software: true }, { ...defaults, ...options }, tests);
}

it('runs every test once however short the budget, and finds this adapter coherent', async () => {
  const fractions: number[] = [];
  const report = await run({ onProgress: (fraction) => fractions.push(fraction) });
  expect([report.conformance.length, report.mutants.length, report.overran]).toEqual([20, 32, true]);
  expect(report.conformance.filter(({ instances }) => instances === 0)).toEqual([]);
  expect(report.conformance.filter(({ required, violations }) => required && violations > 0)).toEqual([]);
  expect(report.verdict).toBe(report.mutants.some(({ kills }) => kills > 0) ? 'passed' : 'inconclusive');
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
  const copy = JSON.parse(JSON.stringify(report));
  expect(copy).toEqual(report);
  expect(mergeDeviceReports([copy]).mutants.map(({ minPerSecond }) => minPerSecond)).toEqual(
    report.mutants.map(({ perSecond }) => perSecond),
  );
});

it('catches a planted reordering, and blames only the tests that have it', async () => {
  // As a faulty compiler would: the first thread's two accesses change places, and the rule stays.
  const planted = ['read-write', 'write-read-rmw', 'message-passing-coherence'].map(named).map((test) => ({
    ...test,
    threads: test.threads.with(0, test.threads[0].toReversed()),
  }));
  const report = await run({ budgetSeconds: 2 }, [
    ...planted,
    named('write-write'),
    named('read-read reversed'),
  ]);
  expect(report.verdict).toBe('failed');
  expect(report.conformance.map(({ violations }) => violations > 0)).toEqual([true, true, true, false]);
});

it('runs each thread of each instance exactly once, on fresh memory, in any environment', async () => {
  const random = seededRandom(3);
  const harness = new Harness(await testDevice(), random);
  onTestFinished(() => harness.destroy());
  // A thread that was left out, ran twice or shared a word would miss this outcome.
  const target = new Map([
    [0, 0],
    [1, 0],
    [2, 2],
    [slotOf('x'), 1],
    [slotOf('y'), 2],
  ]);
  const threads: LitmusTest['threads'] = [
    [{ location: 'x', value: 1, register: 0 }],
    [
      { location: 'y', value: 2, register: 1 },
      { location: 'y', register: 2 },
    ],
  ];
  const certain: LitmusTest = {
    name: 'certain',
    role: 'mutant',
    aliased: false,
    threads,
    target,
    rule: targetRule(target),
  };
  const environments = Array.from({ length: 12 }, () => drawEnvironment(random)).filter(
    (e) => workOf(e) < 2 ** 21,
  );
  const largest = {
    ...environments[0],
    testingWorkgroups: 1024,
    workgroups: 1024,
    locationStride: 7,
    preStressLoops: 1,
  };
  for (const environment of [...environments, largest]) {
    const { instances, hits } = await harness.run(certain, environment, 2);
    expect([instances, hits]).toEqual([2 * 64 * environment.testingWorkgroups, instances]);
    expect((await harness.run(named('write-write-rmw'), environment, 1)).hits).toBe(0);
  }
});

it('stops when aborted', async () => {
  const controller = new AbortController();
  const options = {
    budgetSeconds: 600,
    signal: controller.signal,
    onProgress: () => controller.abort('enough'),
  };
  await expect(run(options)).rejects.toBe('enough');
});

it.each([{ budgetSeconds: 0 }, { budgetSeconds: NaN }, { seed: 1.5 }, { seed: 2 ** 32 }])(
  'refuses %o',
  async (options) => {
    await expect(run(options)).rejects.toMatchObject({ code: 'invalid-argument' });
  },
);
