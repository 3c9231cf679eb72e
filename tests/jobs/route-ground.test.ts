import { expect, test } from 'vitest';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import { seededRandom } from '../support/clouds.ts';
import { checkedRoute, cornersOf, noRoute, route, scanOf, sheet } from '../support/route-scenes.ts';

const ACROSS = { from: [-11, 0, 3] as Vec3, to: [11, 0, 3] as Vec3, clearance: 1.5 };
const FIELD = { voxelSize: 1, bounds: { min: [-14, -8, -8] as Vec3, max: [14, 8, 9] as Vec3 } };

const isSeen = ([x, y]: Vec3) => Math.hypot(Math.abs(x) - 6, y) > 3.5;
const FLOOR = sheet([-15, -9, 0], [15, 9, 0], 0.5);
const CEILING = sheet([-15, -9, 8], [15, 9, 8], 0.5);
const WALL = sheet([0, -9, 0], [0, 9, 10], 0.5);
/** The only way past the wall is down one blind spot and up the other. */
const BLIND_SPOTS = [...FLOOR.filter(isSeen), ...WALL];

test('a route beneath the scan is told for what share, and `ground` closes that way', async () => {
  const scene = await scanOf(BLIND_SPOTS, FIELD);
  const { warnings } = await checkedRoute(scene, ACROSS);
  expect(warnings.join()).toMatch(/[3-5]\d% of the route runs beneath the scan/);
  for (const clearance of [0, 1.5, 'widest'] as const)
    expect((await noRoute(scene, { ...ACROSS, clearance, ground: true })).bottlenecks).toBeUndefined();
});

test('stray points below the floor open no way under it', async () => {
  const random = seededRandom(4);
  const scattered = Array.from({ length: 80 }, (): Vec3 => [
    28 * random() - 14,
    16 * random() - 8,
    -2 - 6 * random(),
  ]);
  for (const strays of [scattered, sheet([-9, 0, -7], [9, 0.5, -7], 0.5)]) {
    const scene = await scanOf([...BLIND_SPOTS, ...strays], FIELD);
    await noRoute(scene, { ...ACROSS, ground: true });
    expect((await route(scene, ACROSS)).warnings.join()).toContain('beneath the scan');
  }
});

test('the sphere keeps its clearance from a sloping floor across a blind spot, and past the rim', async () => {
  const tilted = ([x, y, z]: Vec3): Vec3 => [x, y, z + 0.2 * y];
  const floor = sheet([-8, -9, 0], [15, 9, 0], 0.5).filter(([x, y]) => Math.hypot(x, y) > 6);
  const scene = await scanOf([...floor, ...sheet([0, -9, 4], [0, 9, 12], 0.5)].map(tilted), FIELD);
  const ends = { ...ACROSS, ground: true };
  expect((await checkedRoute(scene, ends)).warnings.join()).not.toContain('beneath');
  const { bottlenecks } = await noRoute(scene, { ...ends, clearance: 2.5 });
  expect(bottlenecks![0].clearance).toBeCloseTo(2, 0);
  const widest = await checkedRoute(scene, { ...ends, clearance: 'widest' });
  expect(widest.minClearance).toBeCloseTo(2, 0);
});

test('a ceiling is not the ground, even if it is scanned more densely than its floor', async () => {
  const scene = await scanOf([...sheet([-15, -9, 0], [15, 9, 0], 1.5), ...CEILING], {
    ...FIELD,
    voxelSize: 0.6,
  });
  for (const ground of [false, true])
    expect(await checkedRoute(scene, { ...ACROSS, ground })).toMatchObject({ length: 22, warnings: [] });
});

test('a roof over unseen floor is gone round, unless an end is under it', async () => {
  const scene = await scanOf([...FLOOR.filter(isSeen), ...CEILING], FIELD);
  const { path } = await checkedRoute(scene, { ...ACROSS, from: [-13, 0, 3], to: [0, 0, 3], ground: true });
  expect(Math.max(...cornersOf(path).map(([, y]) => Math.abs(y)))).toBeGreaterThan(3);
  const under = await checkedRoute(scene, { ...ACROSS, to: [-6, 0, 3], ground: true });
  expect(under).toMatchObject({ length: 5, warnings: [expect.stringContaining('taken for a roof')] });
});

test('a jib over unseen water does not raise the water to its height', async () => {
  const scene = await scanOf(
    [...sheet([-15, -9, 0], [15, -3, 0], 0.5), ...sheet([0, -5, 15], [0.5, 4, 15], 0.5)],
    FIELD,
  );
  expect(await checkedRoute(scene, { ...ACROSS, ground: true })).toMatchObject({ length: 22, warnings: [] });
});

test('glimpses of the ground through a canopy are ground', async () => {
  const random = seededRandom(7);
  const wood = FLOOR.map(([x, y]): Vec3 => [x, y, Math.abs(x) < 6 && random() > 0.1 ? 7 + 2 * random() : 0]);
  const found = await checkedRoute(await scanOf(wood, FIELD), { ...ACROSS, ground: true });
  expect(found.length).toBe(22);
});

test('an end under a floor or inside a hill is refused', async () => {
  const hill = FLOOR.map(([x, y]): Vec3 => [x, y, Math.max(0, 7 - Math.hypot(x, y))]);
  const scene = await scanOf(hill, FIELD);
  for (const to of [
    [0, 0, 2],
    [11, 0, -3],
  ] as Vec3[])
    await expect(route(scene, { ...ACROSS, to, ground: true })).rejects.toMatchObject({
      code: 'invalid-argument',
      message: expect.stringContaining('end is beneath the scan'),
    });
});
