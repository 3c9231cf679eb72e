import { expect, test } from 'vitest';
import { liftOf } from '../../../src/core/view/exposure.ts';

test('only a dark scan is lifted, whatever share of it has no colour', () => {
  expect([liftOf([0x808080, 0xc80000]), liftOf([0]), liftOf([])]).toEqual([0, 0, 0]);
  expect((40 / 255) ** (1 - liftOf([0xff281e14, 0, 0]))).toBeCloseTo(0.45, 6);
});
