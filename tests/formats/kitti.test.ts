import { expect, test } from 'vitest';
import { readBytes } from '../support/files.ts';

const points = Array.from({ length: 20 }, (_, i) => [i + 0.25, 7.125 - i, 1.5]);
const records = (tail: number[]) =>
  new Uint8Array(Float32Array.from(points.flatMap((point) => [...point, ...tail])).buffer);

test.each([[[0.5]], [[200]], [[37, 12]]])('records that end in %j', async (tail) => {
  expect(await readBytes(records(tail), '000001.BIN')).toMatchObject({
    format: 'kitti',
    positions: points.flat(),
  });
});

test.each<[string, Uint8Array, string]>([
  ['three floats', records([]), 'a.bin'],
  ['six floats', records([9, 8, 7]), 'a.bin'],
  ['doubles', new Uint8Array(Float64Array.from(points.flat()).buffer), 'a.bin'],
  ['a cut-off record', records([0.5]).subarray(0, -4), 'a.bin'],
  ['another name', records([0.5]), 'a.raw'],
])('%s are not guessed at', async (_, file, name) => {
  await expect(readBytes(file, name)).rejects.toMatchObject({ code: 'unknown-format' });
});

test('text named .bin is text', async () => {
  expect((await readBytes('111 222 333 444\n', 'a.bin')).positions).toEqual([111, 222, 333]);
});
