import { expect, test } from 'vitest';
import { buildQuay } from '../../src/app/sample/quay.ts';
import { createSampleFile } from '../../src/app/sample/sample-file.ts';
import { scan } from '../../src/app/sample/scanner.ts';
import { box, group, rod, type Hit, type Solid } from '../../src/app/sample/solids.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';

const grey = (): Vec3 => [128, 128, 128];

function range(solid: Solid, start: Vec3, direction: Vec3): number {
  const hit: Hit = { range: Infinity };
  solid.strike({ start, direction: direction.map((part) => part || 1e-6) as Vec3 }, hit);
  return hit.range;
}

test('a ray strikes the side and the end of a rod, and passes beyond them', () => {
  const post = rod([0, 0, 0], [0, 0, 2], 0.5, grey);
  expect(range(post, [-3, 0.3, 1], [1, 0, 0])).toBeCloseTo(2.6);
  expect(range(post, [-3, 0, 6], [0.6, 0, -0.8])).toBeCloseTo(5);
  expect(range(post, [-3, 0, 2.1], [1, 0, 0])).toBe(Infinity);
  expect(range(post, [-3, 0, 1], [-1, 0, 0])).toBe(Infinity);
});

test("the shed's doorway is open", () => {
  expect(range(buildQuay(), [9, 10, 5], [0, 1, 0])).toBeCloseTo(8.75);
  expect(range(buildQuay(), [5, 10, 5], [0, 1, 0])).toBeCloseTo(2);
});

test('a scan has shadows and range noise, and depends only on its seed', () => {
  const scene = group([box([10, -4, -4], [11, 4, 4], grey), box([5, -1, -1], [5.01, 1, 1], grey)]);
  const { positions } = scan(scene, [[0, 0, 0]], 7);
  const wall = positions.flatMap((x, at) => (at % 3 === 0 && x > 9 ? [positions.slice(at, at + 3)] : []));
  expect(wall.length).toBeGreaterThan(5000);
  expect(wall.filter(([, y, z]) => Math.max(Math.abs(y), Math.abs(z)) < 1.98)).toEqual([]);
  const deviation = Math.sqrt(wall.reduce((sum, [x]) => sum + (x - 10) ** 2, 0) / wall.length);
  expect(deviation).toBeGreaterThan(0.006);
  expect(deviation).toBeLessThan(0.009);
  expect(scan(scene, [[0, 0, 0]], 7).positions).toEqual(positions);
  expect(scan(scene, [[0, 0, 0]], 8).positions).not.toEqual(positions);
});

test('the sample says that it is synthetic, and holds the points it declares', async () => {
  const file = createSampleFile();
  const [header] = /^[^]*end_header\n/.exec(await file.slice(0, 400).text())!;
  const count = Number(/element vertex (\d+)/.exec(header)![1]);
  expect(file.name).toContain('synthetic');
  expect(header).toContain('comment Synthetic');
  expect(count).toBeGreaterThan(100_000);
  expect(file.size).toBe(header.length + 15 * count);
});
