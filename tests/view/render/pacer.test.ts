import { expect, test } from 'vitest';
import { Pacer } from '../../../src/view/render/pacer.ts';

const screen = { width: 1200, height: 800 };

function pacerAt(raysPerMs: number): Pacer {
  const pacer = new Pacer(true);
  for (let batch = 0; batch < 30; batch++) pacer.record(raysPerMs * 100, 100);
  return pacer;
}

test('a draft takes the time allowed and keeps the shape of the canvas', () => {
  const { width, height } = pacerAt(2000).draftSize(screen, { steering: true, solving: false });
  expect((width * height) / 2000).toBeCloseTo(35, 0);
  expect(width / height).toBeCloseTo(1.5, 1);
  const small = { width: 600, height: 400 };
  expect(pacerAt(1e6).draftSize(small, { steering: true, solving: false })).toEqual(small);
});

test('leaves the solver at least nine times what a draft takes', () => {
  expect(pacerAt(1000).restAfter({ width: 250, height: 200 })).toBeGreaterThan(9 * 50);
});

test('no measurement enlarges a submission', () => {
  expect(pacerAt(1e9).rowsPerSubmission(1200)).toBe(pacerAt(1).rowsPerSubmission(1200));
});

test('a bitmap fits the largest texture', () => {
  expect(new Pacer(false).bitmapSize({ width: 20_000, height: 100 }, 8192).width).toBeLessThanOrEqual(8192);
  expect(new Pacer(false).bitmapSize(screen, 8192)).toEqual(screen);
});
