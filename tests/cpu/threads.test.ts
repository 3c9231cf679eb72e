import { expect, it } from 'vitest';
import { createCpuEngine, cpuEngine } from '../../src/cpu/engine.ts';
import { ThreadPool } from '../../src/worker/threads/pool.ts';
import { bumpyShell } from '../support/clouds.ts';
import { differingBits } from '../support/oracles.ts';
import { solve, solveTimes } from '../support/solve.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../support/speed-maps.ts';
import { openPool } from '../support/threads.ts';

const CLOUD = bumpyShell(140_000);
const OPTIONS = { resolution: 104 };

async function expectSame(found: Awaited<ReturnType<typeof solve>>, expected: typeof found) {
  expect(differingBits(found.values, expected.values)).toBe(0);
  const [ours, theirs] = await Promise.all(
    [found, expected].map(async ({ field }) => new Uint8Array((await field.readSites()).buffer)),
  );
  expect(Buffer.compare(ours, theirs)).toBe(0);
}

it.each([
  ['nearest-point', ['thin', 'assist']],
  ['godunov', ['thin', 'assist']],
  ['exact', ['exact-box']],
] as const)('%s gives the same bits on one thread and on three', async (update, tasks) => {
  const { pool, seen } = await openPool(3);
  const options = { ...OPTIONS, update };
  await expectSame(
    await solve(createCpuEngine(pool), CLOUD, options),
    await solve(cpuEngine, CLOUD, options),
  );
  expect(Object.keys(seen.tasks)).toEqual(tasks);
});

it('so do travel times', async () => {
  const { pool, seen } = await openPool(2);
  const speed = speedVolume(unitGrid(88, 88, 80), SPEED_MAPS.random(88));
  const [two, one] = [
    await solveTimes(createCpuEngine(pool), speed, [[1, 2, 3]], 0),
    await solveTimes(cpuEngine, speed, [[1, 2, 3]], 0),
  ];
  expect(differingBits(two.values, one.values)).toBe(0);
  expect(two.status).toEqual(one.status);
  expect(seen.tasks).toEqual({ assist: 1 });
});

it.each([
  ['exact', 'exact-box:2', 1],
  ['exact', 'exact-box:1', Infinity],
  ['nearest-point', 'thin:1', 1],
] as const)('%s outlives helpers that die at %s, %d of them', async (update, die, dying) => {
  const { pool, seen } = await openPool(2, { die, dying });
  const options = { ...OPTIONS, update };
  await expectSame(
    await solve(createCpuEngine(pool), CLOUD, options),
    await solve(cpuEngine, CLOUD, options),
  );
  expect(seen.started).toBeGreaterThan(2);
  expect(seen.started).toBeLessThan(6);
});

it('runs on one thread where no helper can start', async () => {
  const pool = new ThreadPool(2, () => {
    throw new Error('No nested workers.');
  });
  await expectSame(
    await solve(createCpuEngine(pool), CLOUD, OPTIONS),
    await solve(cpuEngine, CLOUD, OPTIONS),
  );
  pool.close();
});
