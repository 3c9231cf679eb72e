import { expect, it } from 'vitest';
import type { Box } from '../../../src/core/grid/grid.ts';
import { orderPoints } from '../../../src/view/points/order.ts';
import { BATCH } from '../../../src/view/points/point-buffers.ts';
import { seededRandom } from '../../support/clouds.ts';
import { downloadPoints, uploadPoints, workerGpu } from '../../support/point-pictures.ts';

const cube: Box = { min: [0, 0, 0], max: [65536, 65536, 65536] };

function mortonOf(position: number[]): number {
  let code = 0;
  for (let bit = 0; bit < 48; bit++) code += ((position[bit % 3] >> Math.floor(bit / 3)) & 1) * 2 ** bit;
  return code;
}

it('puts points in Morton order, and shuffles whole batches of it', async () => {
  const gpu = await workerGpu();
  const random = seededRandom(2);
  const count = 20 * BATCH + 37;
  // Crowded near the origin, so that the low half of the code matters.
  const positions = new Float64Array(3 * count).map(() => Math.floor(65536 * random() ** 8) + 0.5);
  const colors = new Uint8Array(3 * count).map(() => 256 * random());
  const cloud = uploadPoints(gpu.device, { positions, colors }, [0, 0, 0]);
  const expected = (await downloadPoints(cloud)).sort((a, b) => mortonOf(a.position) - mortonOf(b.position));
  expect(await downloadPoints(await orderPoints(gpu, cloud, cube, 'morton'))).toEqual(expected);

  const batchesOf = (points: unknown[]) =>
    Array.from({ length: 21 }, (_, batch) =>
      JSON.stringify(points.slice(batch * BATCH, (batch + 1) * BATCH)),
    );
  const sorted = batchesOf(expected);
  const places = batchesOf(await downloadPoints(await orderPoints(gpu, cloud, cube))).map((batch) =>
    sorted.indexOf(batch),
  );
  expect(places.toSorted((a, b) => a - b)).toEqual([...sorted.keys()]);
  expect(places.filter((from, to) => from !== to).length).toBeGreaterThan(15);
});

it('takes a single point, whose box has no size', async () => {
  const gpu = await workerGpu();
  const cloud = uploadPoints(gpu.device, { positions: Float64Array.of(1, 2, 3) }, [0, 0, 0]);
  const ordered = await orderPoints(gpu, cloud, { min: [1, 2, 3], max: [1, 2, 3] });
  expect(await downloadPoints(ordered)).toEqual(await downloadPoints(cloud));
});
