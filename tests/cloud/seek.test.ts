import { expect, it } from 'vitest';
import { receivePoints } from '../../src/cloud/receive-points.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { readOptions } from '../support/files.ts';

/** Points whose x counts the usable ones. Every thousandth is not a number. */
function counting(first: number, count: number) {
  const positions = Array.from({ length: count }, (_, i) => [
    first + i,
    0,
    0,
    ...(i % 1000 ? [] : [NaN, 0, 0]),
  ]);
  return receivePoints({ positions: Float64Array.from(positions.flat()) });
}

it.each([0, undefined])(
  'goes on from the chunk that holds a point, with a cache of %s',
  async (cacheBytes) => {
    const cloud = await openCloud([counting(0, 150_000), counting(150_000, 90_000)], readOptions, cacheBytes);
    for (const point of [0, 70_000, 149_999, 150_000, 239_999]) {
      const { cursor, before } = cloud.seek!(point);
      for await (const { positions } of cloud.batches({ from: cursor })) {
        expect(positions[0]).toBe(before);
        expect(positions[3 * (point - before)]).toBe(point);
        break;
      }
    }
    expect(cloud.seek!(240_000)).toEqual({ cursor: [2, 0], before: 240_000 });
  },
);
