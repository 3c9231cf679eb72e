import { describe, expect, it } from 'vitest';
import { perAxis, type Vec3 } from '../../src/core/grid/grid.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { Thinning } from '../../src/jobs/route/obstacles/thinning.ts';
import { seededRandom } from '../support/clouds.ts';
import {
  checkedRoute,
  cornersOf,
  noRoute,
  route,
  scanOf,
  sceneOf,
  sheet,
  wall,
} from '../support/route-scenes.ts';
import { solveTimes } from '../support/solve.ts';
import { speedVolume } from '../support/speed-maps.ts';

const HALF: Vec3 = [10, 10, 5];
const ACROSS = { from: [-8, -5, 0] as Vec3, to: [8, -5, 0] as Vec3 };

/** A wall with round holes, each as y, z and radius. */
function pierced(x: number, ...holes: Vec3[]) {
  return wall(x, HALF, (y, z) => holes.every(([y0, z0, radius]) => Math.hypot(y - y0, z - z0) >= radius));
}

describe('a route on a field with bounds', () => {
  const beam = [...sheet([-10, -6, 0], [10, 6, 0], 0.5), ...sheet([0, -6, 5], [0, 6, 10], 0.5)];
  const options = { voxelSize: 1, bounds: { min: [-9, -3, 0.2] as Vec3, max: [9, 3, 9] as Vec3 } };
  const ends = { from: [-7, 0, 6] as Vec3, to: [7, 0, 6] as Vec3 };

  it('keeps clear of a floor that was cropped away', async () => {
    const scene = await scanOf(beam, options);
    await checkedRoute(scene, { ...ends, clearance: 2.4 });
    expect((await noRoute(scene, { ...ends, clearance: 3 })).bottlenecks![0].clearance).toBeCloseTo(2.5, 1);
  });

  it('keeps the sphere within what was downloaded, and says when its ends are not', async () => {
    const scene = { ...(await scanOf(beam, options)), isPart: true };
    const { path, warnings } = await checkedRoute(scene, { ...ends, clearance: 2 });
    expect(Math.min(...cornersOf(path).map(([, , z]) => z))).toBeGreaterThanOrEqual(2.2);
    expect(warnings.join()).not.toContain('downloaded');
    await noRoute(scene, { ...ends, clearance: 3 });
    const low = await route(scene, { from: [-7, 0, 1], to: [-4, 0, 1], clearance: 2 });
    expect(low.warnings.join()).toContain('Only a part of the scan was downloaded');
  });

  it('does not use the rim between the box and the grid', async () => {
    const bounds = { min: [-9, -4.1, -4.1] as Vec3, max: [9, 4.1, 4.1] as Vec3 };
    const scene = await scanOf(sheet([0, -4, -4], [0, 4, 4], 0.2), { voxelSize: 2, bounds });
    await noRoute(scene, { from: [-8, 0, 0], to: [8, 0, 0], clearance: 0.5 });
    await expect(route(scene, { from: [-8, 5, 0], to: [8, 0, 0], clearance: 0.5 })).rejects.toMatchObject({
      code: 'invalid-argument',
      message: expect.stringContaining("outside the field's box"),
    });
  });

  it('runs in a box that lies between two layers of nodes', async () => {
    const scene = await sceneOf([[0, -5, 0.5]], HALF, { bounds: { min: [-9, -9, 0.4], max: [9, 9, 0.6] } });
    await checkedRoute(scene, { from: [-8, -5, 0.5], to: [8, -5, 0.5], clearance: 2 });
  });

  it('measures its room to a point far outside', async () => {
    const scene = await sceneOf(
      [
        [9, 9, 5],
        [0, -5, -14],
      ],
      HALF,
    );
    expect((await checkedRoute(scene, { ...ACROSS, clearance: 1 })).minClearance).toBe(14);
  });
});

it.each([0.3, 1, 5, 40])(
  'ends beside a wall do not connect through it, with voxels of %d',
  async (voxelSize) => {
    const bounds = { min: [-3, 0, 0] as Vec3, max: [4, 2, 2] as Vec3 };
    const scene = await scanOf(sheet([0.5, 0, 0], [0.5, 2, 2], 0.04), { voxelSize, bounds });
    for (const clearance of [0, 0.05, 'widest'] as const)
      await noRoute(scene, { from: [0.44, 0.5, 0.5], to: [0.56, 0.5, 0.5], clearance });
  },
);

it('an end within a rough surface gets out of it', async () => {
  const random = seededRandom(2);
  const rough = sheet([-5, -5, 0], [5, 5, 0], 0.08).map(([x, y]): Vec3 => [x, y, 0.2 * random()]);
  await checkedRoute(await sceneOf(rough, [5, 5, 5]), { from: [0.3, 0.3, 0.1], to: [4, 4, 3], clearance: 0 });
});

describe('the widest route', () => {
  it('takes the larger hole, and measures it between the nodes', async () => {
    const scene = await sceneOf(pierced(0.3, [-5, 0, 2.2], [4.45, 0.55, 3.1]), HALF);
    const { minClearance, tightest, warnings } = await checkedRoute(scene, {
      ...ACROSS,
      clearance: 'widest',
    });
    expect(minClearance).toBeCloseTo(3.1, 1);
    expect(tightest).toEqual([0.3, 4.45, 0.55].map((part) => expect.closeTo(part, 0)));
    expect(warnings.join()).not.toMatch(/bottleneck/);

    const { bottlenecks, message } = await noRoute(scene, { ...ACROSS, clearance: 3.5 });
    expect(bottlenecks).toEqual([{ place: tightest, clearance: expect.closeTo(minClearance, 2) }]);
    expect(message).toContain(`A clearance of ${bottlenecks![0].clearance} passes`);
    await checkedRoute(scene, { ...ACROSS, clearance: bottlenecks![0].clearance });
  });

  it('has the narrower of two holes in a row as its bottleneck, less the radius of the points', async () => {
    const scene = await sceneOf([...pierced(-3, [3, 0, 3.4]), ...pierced(4, [2.5, 0.5, 2.6])], HALF, {
      radius: 0.5,
    });
    const { minClearance, tightest } = await checkedRoute(scene, { ...ACROSS, clearance: 'widest' });
    expect([minClearance, tightest[0]]).toEqual([expect.closeTo(2.1, 1), expect.closeTo(4, 0)]);
  });

  it('is no wider than its ends', async () => {
    const scene = await sceneOf(
      [
        [0, -5, 0],
        [-8, -5, 3],
      ],
      HALF,
    );
    expect((await checkedRoute(scene, { ...ACROSS, clearance: 'widest' })).minClearance).toBeCloseTo(3, 1);
  });

  it('says when it may only pass between the points of a surface', async () => {
    const scene = await sceneOf(sheet([0, -12, -6], [0, 12, 6], 3), HALF);
    const { warnings } = await checkedRoute(scene, { ...ACROSS, clearance: 'widest' });
    expect(warnings.join()).toContain('between the points of a surface');
  });

  it('looks further in a large field for as long as a wider way may lie there', async () => {
    const half: Vec3 = [100, 100, 3];
    const isSolid = (y: number, z: number) => Math.hypot(y + 5, z) >= 1.8 && Math.abs(y - 30) >= 2.5;
    const scene = await sceneOf(wall(0, half, isSolid), half, { band: 2 });
    const within = (maxBricks: number) =>
      route(scene, { ...ACROSS, clearance: 'widest' }, { engine: { ...cpuEngine, maxBricks } });
    expect((await within(500)).minClearance).toBeCloseTo(2.6, 1);
    expect((await within(40)).warnings.join()).toContain('A wider route may lie outside it');
  });
});

it("says when the grid's edge shaped a route", async () => {
  const fence = [...sheet([0, -9, 0], [0, 9, 6], 0.5), ...sheet([-9, -14, 0], [9, 14, 0], 0.5)];
  const ask = async (padding: number) =>
    checkedRoute(await scanOf(fence, { voxelSize: 1, padding }), {
      from: [-7, 0, 4],
      to: [7, 0, 4],
      clearance: 2,
    });
  const [cramped, roomy] = [await ask(1), await ask(5)];
  expect(cramped.length).toBeGreaterThan(1.3 * roomy.length);
  expect([cramped.warnings, roomy.warnings]).toEqual([[expect.stringContaining("grid's edge shaped")], []]);
});

it('does not take up times that were solved round other walls', async () => {
  const scene = await sceneOf(pierced(0, [5, 0, 3]), HALF);
  const [checkpoints, options] = [new MemoryCheckpoints(), { ...ACROSS, clearance: 2 }];
  const open = speedVolume(scene.header.grid, () => 1);
  await solveTimes(cpuEngine, open, [ACROSS.to], 0, { checkpoints });
  expect(await checkedRoute(scene, options, { checkpoints })).toEqual(await route(scene, options));
});

it('thins any number of points to a bounded few, and knows the gaps that it leaves', () => {
  const [random, thinning] = [seededRandom(1), new Thinning(1024)];
  const points = Array.from({ length: 20_000 }, () => perAxis(() => 30 * random() - 15));
  for (const point of points) thinning.add(...point);
  const kept = cornersOf(thinning.kept);
  expect(kept.length).toBeLessThanOrEqual(1024);
  for (const [x, y, z] of points.slice(0, 200))
    expect(Math.min(...kept.map((at) => Math.hypot(at[0] - x, at[1] - y, at[2] - z)))).toBeLessThan(
      thinning.gap,
    );
});
