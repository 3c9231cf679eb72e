import { expect, test } from 'vitest';
import { sampleLayer } from '../../../src/core/field/layer.ts';
import type { Volume } from '../../../src/core/field/volume.ts';

const map: Volume = {
  grid: { size: [2, 2, 1], origin: [10, 20, 5], spacing: [2, 2, 2] },
  values: Float32Array.of(2.5, Infinity, NaN, 4),
};

test.each([
  [10.9, 20.9, 5, 2.5],
  [9.1, 19.1, -99, 2.5],
  [11.1, 20.9, 99, Infinity],
  [10.9, 21.1, 5, NaN],
  [12.9, 22.9, NaN, 4],
  [13.1, 20, 5, NaN],
  [8.9, 22, 5, NaN],
  [12, 23.1, 5, NaN],
  [NaN, 20, 5, NaN],
])('a map at %f, %f, %f reads %f, as its cell does', (x, y, z, value) => {
  expect([...sampleLayer(map, Float64Array.of(x, y, z))]).toEqual([value]);
});
