import { expect, it } from 'vitest';
import { mergeDeviceReports } from '../../../src/core/device/merge.ts';
import type { LitmusReport, MergeOptions } from '../../../src/core/device/check.ts';
import { BASELINE } from '../../../src/gpu/litmus/environment.ts';

/** A device with one mutant, whose death rate in the environment of stride i + 1 is `rates[i]`. */
const device = (...rates: number[]) =>
  ({
    environments: rates.map((rate, index) => ({
      parameters: { ...BASELINE, locationStride: index + 1 },
      mutants: [{ name: 'm', kills: rate * 10, seconds: 10 }],
    })),
  }) as LitmusReport;

function chosen(...reports: LitmusReport[]) {
  const { mutants } = mergeDeviceReports(reports, { reproducibility: 0.95, secondsPerTest: 1 });
  const [{ environment, devices, minPerSecond }] = mutants;
  return [environment?.locationStride, devices, minPerSecond];
}

it('asks for 3 kills at 95%, and by default for 12 in 64 seconds', () => {
  expect(mergeDeviceReports([device(1)], { reproducibility: 0.95, secondsPerTest: 2 }).targetPerSecond).toBe(
    1.5,
  );
  expect(mergeDeviceReports([device(1)]).targetPerSecond).toBe(12 / 64);
});

it('prefers more devices, then the higher lowest rate that is not zero', () => {
  expect(chosen(device(1000, 3), device(2, 3))).toEqual([2, 2, 3]);
  expect(chosen(device(1000, 6, 9), device(4, 5, 3))).toEqual([2, 2, 5]);
  expect(chosen(device(9, 8), device(1, 0))).toEqual([2, 1, 8]);
});

it('picks the best environment below the target, and none without a kill', () => {
  expect(chosen(device(0, 1, 2, 0))).toEqual([3, 0, 2]);
  expect(chosen(device(0, 0))).toEqual([undefined, 0, 0]);
});

it('matches environments by their parameters, in any order', () => {
  const other = device(5, 4);
  other.environments.reverse().pop();
  const [first] = other.environments;
  first.parameters = Object.fromEntries(Object.entries(first.parameters).reverse()) as never;
  expect(chosen(device(5, 4), other)).toEqual([2, 2, 4]);
});

const withRun = (run: unknown) => [{ environments: [{ parameters: BASELINE, mutants: [run] }] }];

it.each<[unknown, unknown?]>([
  [undefined],
  [[]],
  [[null]],
  [['{}']],
  [[{ environments: [null] }]],
  [[{ environments: [{ parameters: { ...BASELINE, lines: '1' }, mutants: [] }] }]],
  [[{ environments: [{ parameters: BASELINE }] }]],
  [withRun(null)],
  [withRun({ name: 'm', kills: -1, seconds: 1 })],
  [withRun({ name: 'm', kills: 1, seconds: 0 })],
  [withRun({ name: 'm', kills: 1, seconds: '1' })],
  [[device(1)], { reproducibility: 1 }],
  [[device(1)], { secondsPerTest: 0 }],
  [[device(1)], 0.95],
])('refuses bad input %#', (reports, options) => {
  expect(() => mergeDeviceReports(reports as LitmusReport[], options as MergeOptions)).toThrow(
    expect.objectContaining({ code: 'invalid-argument' }),
  );
});
