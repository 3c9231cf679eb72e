import { expect, test } from 'vitest';
import { BRICK_NODES, FAR, layOutBricks } from '../../../src/core/grid/bricks.ts';
import type { FieldHeader } from '../../../src/core/field/field.ts';
import { addressOf } from '../../../src/core/view/field.ts';
import { legendOf, surveySlice } from '../../../src/core/view/legend.ts';

/** Ground that slopes from z = 0 to 3.9, with a pole on it at x = y = 20.5 if asked for. */
async function legendAt(
  z: number,
  { clearance = null as number | null, pole = false, band = Infinity } = {},
) {
  const grid = { size: [40, 40, 40], origin: [0, 0, 0], spacing: [1, 1, 1] };
  const header = { grid, scale: 1, radius: 0, band } as FieldHeader;
  const layout = layOutBricks(header.grid.size);
  const values = new Float32Array(layout.slots * BRICK_NODES).fill(FAR);
  for (let y = 0; y < 40; y++)
    for (let x = 0; x < 40; x++)
      values[addressOf(layout, x, y, z)] = Math.min(
        Math.abs(z - x / 10),
        pole ? Math.hypot(x - 20.5, y - 20.5) : FAR,
      );
  const read = (addresses: number[]) => Promise.resolve(Float32Array.from(addresses, (at) => values[at]));
  return legendOf(header, await surveySlice(header, layout, read, { axis: 'z', position: z }), clearance);
}

test('a legend spans what its slice shows', async () => {
  expect(await legendAt(2)).toMatchObject({ min: 0, max: 1.5, contourStep: 0.1 });
  expect(await legendAt(30)).toMatchObject({ min: 26, max: 29, contourStep: 0.2 });
  expect(await legendAt(30, { pole: true })).toMatchObject({ min: 0 });
});

test('a legend reaches past the clearance, but never past the band', async () => {
  expect(await legendAt(2, { clearance: 4 })).toMatchObject({ min: 0, max: 5 });
  expect(await legendAt(2, { clearance: 4, band: 3 })).toMatchObject({ min: 0, max: 3 });
  expect(await legendAt(30, { band: 3 })).toMatchObject({ min: 0, max: 3 });
});
