import { expect, test } from 'vitest';
import { isCurrent } from '../../../src/core/device/verdict.ts';

const DAY = 24 * 3600 * 1000;

test('a verdict counts for a week, and for the shaders that were tested', () => {
  const undated = { coherent: true, scansRight: true, solvesRight: true };
  const verdict = { ...undated, shaders: 'a', testedAt: 10 * DAY };
  const byDay = [9, 10, 16, 17].map((day) => isCurrent(verdict, 'a', day * DAY));
  expect(byDay).toEqual([false, true, true, false]);
  expect([isCurrent(verdict, 'b', 10 * DAY), isCurrent(undated, 'a', 0)]).toEqual([false, false]);
});
