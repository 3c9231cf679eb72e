import { expect, it } from 'vitest';
import type { RouteFormat } from '../../src/core/job/route.ts';
import { writeRoute } from '../../src/formats/route/write.ts';

const path = Float64Array.of(412305.2 + 1 / 3, 6671210.8 + 1e-9, 0.1 + 0.2, -1e-7, 0, 1, 2, 3, 4);

async function linesOf(format: RouteFormat) {
  const parts = writeRoute({ path, length: 1, minClearance: 1, tightest: [0, 0, 0] }, format);
  return (await new Blob([...parts]).text()).trimEnd().split('\n');
}

it('writes CSV that reads back to the same float64', async () => {
  const [header, ...rows] = await linesOf('csv');
  expect(header).toBe('x,y,z');
  expect(rows.flatMap((row) => row.split(',').map(Number))).toEqual([...path]);
});

it('writes one OBJ polyline, numbered from 1', async () => {
  const lines = await linesOf('obj');
  const vertices = lines.filter((line) => line.startsWith('v '));
  expect(vertices.flatMap((line) => line.split(' ').slice(1).map(Number))).toEqual([...path]);
  expect(lines.at(-1)).toBe('l 1 2 3');
});
