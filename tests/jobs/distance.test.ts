import { expect, it } from 'vitest';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { findBandBricks } from '../../src/jobs/distance/band.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { solve } from '../support/solve.ts';

const CORNERS = [
  [0, 0, 0],
  [1, 0.5, 0],
  [0.3, 0, 0.25],
];

it.each([
  ['no padding', 1, { padding: 0 }],
  ['a band far wider than the grid', 1, { padding: 0, band: 1e300 }],
  ['flat bounds', 1, { bounds: { min: [0, 0, 0], max: [1, 0.5, 0] } }],
  ['a tiny scale', 1e-25, { padding: 0 }],
  ['a huge scale', 1e35, { padding: 0 }],
] as const)('is right with points on the edge of the grid, and %s', async (_, scale, options) => {
  const positions = Float64Array.from(CORNERS.flat(), (part) => part * scale);
  const { grid, values } = await solve(cpuEngine, { positions }, { resolution: 17, ...(options as object) });
  const [nx, ny, nz] = grid.size;
  const used = CORNERS.filter(([, , z]) => nz > 1 || z === 0);
  const errors = Array.from(values, (value, index) => {
    const [x, y, z] = [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))];
    const gaps = used.map((point) => Math.hypot(x - 16 * point[0], y - 16 * point[1], z - 16 * point[2]));
    return Math.abs(value / grid.spacing[0] - Math.min(...gaps));
  });
  expect(Math.max(...errors)).toBeLessThan(2e-3);
});

it.each([1e-50, 1e40])('refuses a cloud %d across, whose distances float32 cannot hold', async (side) => {
  const positions = Float64Array.of(0, 0, 0, side, side, side);
  await expect(solve(cpuEngine, { positions }, { resolution: 9 })).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringContaining('float32'),
  });
});

it('keeps a checkpoint that is too large for the engine at hand', async () => {
  const [points, checkpoints] = [{ positions: Float64Array.from(CORNERS.flat()) }, new MemoryCheckpoints()];
  await solve(cpuEngine, points, { resolution: 17 }, { checkpoints });
  await expect(
    solve({ ...cpuEngine, maxBricks: 1 }, points, { resolution: 17 }, { checkpoints }),
  ).rejects.toMatchObject({ code: 'grid-too-large' });
  expect(await checkpoints.load()).toBeDefined();
});

it.each([5, 70, 300, 2 ** 60])(
  'finds every brick within %d voxels of a point, and few others',
  async (reach) => {
    const points = Array.from({ length: 40 }, (_, i) => [(37 * i) % 200, (53 * i) % 150, (11 * i) % 90, 0]);
    async function* batches() {
      yield new Uint32Array(Float32Array.from(points.flat()).buffer);
    }
    const { present, count } = await findBandBricks(
      batches(),
      [640, 160, 96],
      reach,
      new AbortController().signal,
    );
    const needed = [...present.keys()].filter((index) => {
      const corner = [index % 80, Math.floor(index / 80) % 20, Math.floor(index / 1600)].map(
        (brick) => 8 * brick,
      );
      const gap = (point: number[], axis: number) =>
        Math.max(0, corner[axis] - point[axis], point[axis] - corner[axis] - 7);
      return points.some((point) => Math.hypot(gap(point, 0), gap(point, 1), gap(point, 2)) <= reach);
    });
    expect(needed.filter((index) => !present[index])).toEqual([]);
    expect(count).toBeLessThan(1.2 * needed.length);
  },
);
