import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { addressOf, PAGE_NODES } from '../../src/core/grid/bricks.ts';
import type { Box, Vec3 } from '../../src/core/grid/grid.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { HEADER } from '../../src/core/solver/schedule.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { bumpyShell, scattered, seededRandom, UTM } from '../support/clouds.ts';
import { differingBits, exactField, nearestPointErrors } from '../support/oracles.ts';
import { solve } from '../support/solve.ts';

const EXACT = { update: 'exact' } as const;

function cloudOf(count: number, place: (i: number, random: () => number) => number[]) {
  const [random, positions] = [seededRandom(4), new Float64Array(3 * count)];
  for (let i = 0; i < count; i++) positions.set(place(i, random), 3 * i);
  return { positions };
}

const CLOUDS = {
  'a lattice, all ties': cloudOf(1000, (i) => [i % 10, Math.floor(i / 10) % 10, Math.floor(i / 100)]),
  'a perfect sphere': cloudOf(3000, (i) => {
    const z = (2 * i + 1) / 3000 - 1;
    return [Math.sqrt(1 - z * z) * Math.cos(2.4 * i), Math.sqrt(1 - z * z) * Math.sin(2.4 * i), z];
  }),
  'a tilted plane': cloudOf(9000, (_, random) =>
    [random(), random()].flatMap((v, i, [x]) => (i ? [v, 0.6 * x + 0.3 * v] : [v])),
  ),
  'a shell in map coordinates': bumpyShell(4000, UTM),
  'one point, many times': cloudOf(500, () => UTM),
};

/** The largest error in voxels against a k-d tree, for a field with this radius and band. */
function largestError(
  { grid, values }: Awaited<ReturnType<typeof solve>>,
  positions: Float64Array,
  { radius = 0, band = Infinity } = {},
) {
  const errors = exactField(grid, positions).map((truth, node) =>
    Math.abs(values[node] - Math.min(truth - radius, band)),
  );
  return errors.reduce((most, error) => Math.max(most, error)) / grid.spacing[0];
}

describe('the exact method', () => {
  it.each(Object.entries(CLOUDS))('is within 0.001 voxel on %s', async (_, cloud) => {
    expect(
      largestError(await solve(cpuEngine, cloud, { ...EXACT, resolution: 27 }), cloud.positions),
    ).toBeLessThan(1e-3);
  });

  it('is so on random clouds, grids, bands and radii', async () => {
    const cases = fc.record({
      seed: fc.nat(),
      points: fc.integer({ min: 2, max: 400 }),
      resolution: fc.integer({ min: 2, max: 40 }),
      flatness: fc.constantFrom(1, 0.2, 0),
      band: fc.constantFrom(Infinity, 0.02, 0.2),
      radius: fc.constantFrom(0, 0.05),
    });
    await fc.assert(
      fc.asyncProperty(cases, async ({ seed, points, flatness, ...options }) => {
        const cloud = scattered(points, [1, 0.6, flatness], seed);
        const found = await solve(cpuEngine, cloud, {
          ...EXACT,
          ...options,
          band: options.band < Infinity ? options.band : undefined,
        });
        expect(largestError(found, cloud.positions, options)).toBeLessThan(1e-3);
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  it('keeps only the winners, with the colour of the first of equal points', async () => {
    const positions = Float64Array.of(0, 0, 0, 0, 0, 0, 30, 0, 0, 30, 1e-9, 0);
    const colors = Uint8Array.of(200, 10, 20, 1, 2, 3, 30, 40, 250, 4, 5, 6);
    const { field } = await solve(cpuEngine, { positions, colors }, { ...EXACT, voxelSize: 1, padding: 10 });
    const sites = new Uint8Array((await field.readSites()).buffer);
    const { sources } = await field.readPage(0);
    const colorAt = (node: Vec3) => [
      ...sites.subarray(16 * sources[addressOf(field.layout, node) % PAGE_NODES] + 12).subarray(0, 3),
    ];
    expect([colorAt([24, 1, 19]), colorAt([26, 19, 0]), sites.length]).toEqual([
      [200, 10, 20],
      [30, 40, 250],
      32,
    ]);
  });

  it('streams more than one batch, and resumes to the same bits from within any', async () => {
    const cloud = cloudOf(2_150_000, (i, random) => [i / 1e5, 4 * random(), 4 * random() ** 9]);
    const options = { ...EXACT, resolution: 40 };
    const whole = await solve(cpuEngine, cloud, options);
    const checkpoints = new MemoryCheckpoints();
    const batches = [];
    for (const stop of [0.3, 0.7]) {
      const stopping = new AbortController();
      const progress = (phase: string, fraction: number) =>
        phase === 'update' && fraction > stop && stopping.abort();
      await expect(
        solve(cpuEngine, cloud, options, { checkpoints, signal: stopping.signal, progress }),
      ).rejects.toBeDefined();
      batches.push((await (await checkpoints.load())!.readSchedule())[HEADER.BATCHES]);
    }
    const resumed = await solve(cpuEngine, cloud, options, { checkpoints });
    expect(batches).toEqual([1, 2]);
    expect(differingBits(resumed.values, whole.values)).toBe(0);
    expect((await whole.field.readSites()).length / 4).toBeLessThan(30_000);
    const { size, origin, spacing } = whole.grid;
    for (let node = 7; node < whole.values.length; node += 977) {
      const [x, y, z] = [
        node % size[0],
        Math.floor(node / size[0]) % size[1],
        Math.floor(node / size[0] / size[1]),
      ].map((index, axis) => origin[axis] + index * spacing[axis]);
      let least = Infinity;
      for (let at = 0, p = cloud.positions; at < p.length; at += 3)
        least = Math.min(least, (p[at] - x) ** 2 + (p[at + 1] - y) ** 2 + (p[at + 2] - z) ** 2);
      expect(Math.abs(whole.values[node] - Math.sqrt(least)) / spacing[0]).toBeLessThan(1e-3);
    }
  });
});

describe('a region', () => {
  const cloud = bumpyShell(3000, UTM);
  const boxOf = (min: number[], max: number[]): Box => ({
    min: min.map((at, axis) => at + UTM[axis]) as Vec3,
    max: max.map((at, axis) => at + UTM[axis]) as Vec3,
  });
  const REGIONS = {
    'across the surface': boxOf([1, -2, -1], [6, 3, 2]),
    'inside the shell, with no point': boxOf([-2, -1.5, -1], [2, 1.5, 1]),
    'far away': boxOf([40, 30, -20], [44, 33, -17]),
    'one node thick': boxOf([-3, -3, 0.5], [5, 3, 0.5]),
  };

  it.each(Object.entries(REGIONS))('%s counts every point', async (_, region) => {
    const options = { region, resolution: 34 };
    const [exact, usual, godunov] = [
      await solve(cpuEngine, cloud, { ...options, ...EXACT }),
      await solve(cpuEngine, cloud, options),
      await solve(cpuEngine, cloud, { ...options, update: 'godunov' }),
    ];
    expect(largestError(exact, cloud.positions)).toBeLessThan(1e-3);
    expect(nearestPointErrors(usual.grid, usual.values, cloud.positions).max).toBeLessThan(0.35);
    expect(largestError(godunov, cloud.positions)).toBeLessThan(2);
    expect(usual.warnings).toEqual([]);
  });

  it.each(Object.entries(REGIONS))(
    '%s counts every point of a cloud that is thinned as it is read',
    async (_, region) => {
      const dense = bumpyShell(80_000, UTM);
      const { grid, values } = await solve(cpuEngine, dense, { region, resolution: 16 });
      expect(nearestPointErrors(grid, values, dense.positions).max).toBeLessThan(0.35);
      // Nodes on the boundary have their exact distances to the points outside.
      if (region === REGIONS['far away'])
        expect(nearestPointErrors(grid, values, dense.positions).max).toBeLessThan(1e-3);
    },
  );

  it.each(['exact', 'nearest-point'] as const)(
    'does so within a band, by %s, and reads as the band where nothing is near',
    async (update) => {
      for (const region of Object.values(REGIONS)) {
        const options = { region, voxelSize: 0.125, band: 1.3, radius: 0.1, update };
        expect(largestError(await solve(cpuEngine, cloud, options), cloud.positions, options)).toBeLessThan(
          update === 'exact' ? 1e-3 : 0.35,
        );
      }
    },
  );

  it('agrees with its neighbour at their seam', async () => {
    const solveIn = (region: Box) => solve(cpuEngine, cloud, { ...EXACT, region, voxelSize: 0.25 });
    const below = await solveIn(boxOf([0, 0, -3], [6, 4, 1]));
    const above = await solveIn(boxOf([0, 0, 1], [6, 4, 5]));
    const layer = below.grid.size[0] * below.grid.size[1];
    const gaps = below.values.subarray(-layer).map((value, node) => Math.abs(value - above.values[node]));
    expect(Math.max(...gaps) / 0.25).toBeLessThan(1e-3);
  });
});
