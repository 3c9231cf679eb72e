import { expect, test } from 'vitest';
import { Pacer } from '../../../src/gpu/render/pacer.ts';

const screen = { width: 1200, height: 800 };

function pacerAt(raysPerMs: number): Pacer {
  const pacer = new Pacer(true);
  for (let batch = 0; batch < 30; batch++) pacer.record(raysPerMs * 100, 100);
  return pacer;
}

test('a draft takes the time allowed and keeps the shape of the canvas', () => {
  const { width, height } = pacerAt(2000).sizeWithin(screen, 30);
  expect((width * height) / 60_000).toBeCloseTo(1, 1);
  expect(width / height).toBeCloseTo(1.5, 1);
  expect(pacerAt(1e6).sizeWithin(screen, 30)).toEqual(screen);
});

test('leaves the solver nine tenths of the time, even if a frame is measured as free', () => {
  expect(pacerAt(1000).restAfter(50_000, 80)).toBeCloseTo(720);
  expect(pacerAt(1000).restAfter(50_000, 0)).toBeCloseTo(450, 0);
});

test('no measurement enlarges a submission', () => {
  expect(pacerAt(1e9).rowsPerSubmission(1200)).toBe(pacerAt(1).rowsPerSubmission(1200));
});

test('a bitmap fits the largest texture', () => {
  expect(new Pacer(false).bitmapSize({ width: 20_000, height: 100 }, 8192).width).toBeLessThanOrEqual(8192);
  expect(new Pacer(false).bitmapSize(screen, 8192)).toEqual(screen);
});
