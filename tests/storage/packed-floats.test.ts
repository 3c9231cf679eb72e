import { expect, it } from 'vitest';
import { packFloats, unpackFloats, type Packing } from '../../src/storage/packed-floats.ts';
import { seededRandom, UTM } from '../support/clouds.ts';

const random = seededRandom(9);
const COUNT = 3 * 5200;
const survey = (offsets: number[]) => (i: number) =>
  offsets[i % 3] + Math.round(i / 3 + 200 * random()) * 0.001;
const ODD = [NaN, Infinity, -Infinity, -0, 0, 5e-324, 1e308];

/** The share of the bytes that is left, once they have come back the same. */
function shareLeft(array: Float64Array | Float32Array, packing: Packing) {
  const bytes = new Uint8Array(array.buffer);
  const packed = packFloats(bytes, packing);
  expect(Buffer.compare(new Uint8Array(unpackFloats(packed, packing)), bytes)).toBe(0);
  return packed.byteLength / bytes.length;
}

it.each([
  ['a survey in millimetres', survey(UTM), 0.3],
  ['one that crosses zero and powers of two', survey([-2.5, 1022, 0.123456789]), 0.7],
  ['noise', () => 1e3 * (random() - 0.5), 1.01],
  ['odd numbers among a survey', (i: number) => (i % 701 === 0 ? ODD[(i / 701) % 7] : i / 100), 1.01],
  ['whole numbers too far apart for a word', () => Math.round(2 ** 40 * random()), 1.01],
])('keeps every bit of %s', (_, valueAt, most) => {
  expect(
    shareLeft(
      new Float64Array(COUNT).map((_, i) => valueAt(i)),
      'points',
    ),
  ).toBeLessThan(most);
});

it('keeps every bit of float32 values, of any length', () => {
  expect(shareLeft(new Float32Array(40_961).fill(1.5), 'words')).toBeLessThan(0.05);
  expect(
    shareLeft(new Float32Array(new Int32Array(5001).map(() => 2 ** 32 * random()).buffer), 'words'),
  ).toBeLessThan(1.04);
  expect(shareLeft(Float32Array.of(1), 'words')).toBe(3);
});
