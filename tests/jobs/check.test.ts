import { expect, test } from 'vitest';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import { startAt } from '../../src/core/solver/engine.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { problemOf } from '../../src/core/solver/problem.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { checkDistances } from '../../src/jobs/check/distances.ts';
import { solvesRight } from '../../src/jobs/check/known-answers.ts';
import { NearestSites } from '../../src/jobs/check/nearest-sites.ts';
import { CHECKED_SCENES } from '../support/checked-scenes.ts';
import { scattered, seededRandom } from '../support/clouds.ts';
import { solve, solveTimes } from '../support/solve.ts';
import { speedVolume, unitGrid } from '../support/speed-maps.ts';

const { signal } = new AbortController();

test('the nearest sites are those of brute force, inside the grid or not', () => {
  const random = seededRandom(5);
  const nodes = Array.from(
    { length: 40 },
    () => [90, 40, 3].map((side) => Math.floor(side * random())) as Vec3,
  );
  const sites = new Float32Array(4 * 3000).map(() => 140 * random() - 20);
  const nearest = new NearestSites(nodes, [90, 40, 3]);
  nearest.add(sites);
  nodes.forEach(([x, y, z], index) => {
    const gaps = Array.from({ length: 3000 }, (_, i) =>
      Math.hypot(x - sites[4 * i], y - sites[4 * i + 1], z - sites[4 * i + 2]),
    );
    expect(nearest.distance(index)).toBeCloseTo(Math.min(...gaps), 9);
  });
});

test('the CPU engine gives the known answers', async () => {
  expect(await solvesRight(cpuEngine)).toBe(true);
});

test.each(CHECKED_SCENES)('a right field passes at thousands of nodes: %s', async (_, points, options) => {
  for (const update of ['nearest-point', 'godunov'] as const) {
    const { field, grid } = await solve(cpuEngine, points, { ...options, update });
    const { header, layout } = field;
    const random = seededRandom(3);
    const nodes = Array.from(
      { length: 3000 },
      () => grid.size.map((side) => Math.floor(side * random())) as Vec3,
    );
    const restored = await cpuEngine.restore(problemOf(header, layout), startAt(field), signal);
    await checkDistances({ header, layout, solve: restored }, signal, nodes).finally(() =>
      restored.destroy(),
    );
  }
});

test.each([
  [
    'distances',
    (overrides: object) => solve(cpuEngine, scattered(9, [1, 1, 1]), { resolution: 20 }, overrides),
  ],
  [
    'times',
    (overrides: object) =>
      solveTimes(
        cpuEngine,
        speedVolume(unitGrid(20, 9, 9), () => 2),
        [[1, 2, 3]],
        2,
        overrides,
      ),
  ],
])("the CPU checks %s that it took over from a GPU's checkpoint", async (_, run) => {
  const overrides = { checkpoints: new MemoryCheckpoints(), followsGpu: true };
  const right = await run(overrides);
  expect((await run(overrides)).warnings).toEqual([]);

  const { values } = await right.field.readPage(0);
  values.set(values.map((value) => (value > 3 && value < 99 ? value - 0.1 : value)));
  const mended = await run(overrides);
  expect(mended.warnings).toEqual([expect.stringContaining('computed again on the CPU')]);
  expect(mended.values).toEqual(right.values);
});
