import { expect, onTestFinished, test, vi } from 'vitest';
import type { Engine } from '../../src/core/solver/engine.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { createGpuEngine } from '../../src/gpu/solver/engine.ts';
import { solvesRight } from '../../src/jobs/check/known-answers.ts';
import { CHECKED_SCENES } from '../support/checked-scenes.ts';
import { bumpyShell } from '../support/clouds.ts';
import { testDevice } from '../support/gpu.ts';
import { solve, solveTimes } from '../support/solve.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../support/speed-maps.ts';

let sound: Engine | undefined;

async function soundEngine() {
  const device = await testDevice();
  return (sound ??= createGpuEngine({ device, software: true }));
}

/** An engine whose shaders the compiler gets wrong. */
async function miscompiled(right: string, wrong: string) {
  const device = await testDevice();
  const create = device.createShaderModule.bind(device);
  const spy = vi
    .spyOn(device, 'createShaderModule')
    .mockImplementation(({ code, label }) => create({ label, code: code.replace(right, wrong) }));
  onTestFinished(() => spy.mockRestore());
  return createGpuEngine({ device, software: true });
}

test.each(CHECKED_SCENES)('a right field passes: %s', async (_, points, options) => {
  const engine = await soundEngine();
  for (const update of ['nearest-point', 'godunov'] as const)
    await solve(engine, points, { ...options, update });
});

test.each(Object.keys(SPEED_MAPS))('right times pass, and again when resumed: %s', async (name) => {
  const engine = await soundEngine();
  const speed = speedVolume({ ...unitGrid(24, 24, 10), spacing: [1, 0.1, -7] }, SPEED_MAPS[name](24));
  const checkpoints = new MemoryCheckpoints();
  for (let turn = 0; turn < 2; turn++) await solveTimes(engine, speed, [[1.2, 0.3, -9]], 3, { checkpoints });
});

const WRONG = { code: 'gpu-error', message: expect.stringContaining('failed its check') };

test.each([
  ['a wrong root', 'godunov', '2.0 - b * b', '1.8 - b * b'],
  ['seeds that are too near', 'nearest-point', 'bitcast<u32>(length(', 'bitcast<u32>(0.95 * length('],
  [
    'points that are never seeded',
    'godunov',
    'contests[id.x] = found;',
    'if (id.x % 2u == 0u) { return; } contests[id.x] = found;',
  ],
] as const)('%s fails the job, and leaves nothing saved', async (_, update, right, wrong) => {
  const engine = await miscompiled(right, wrong);
  const checkpoints = new MemoryCheckpoints();
  const overrides = { checkpoints, firstCheckpointAfter: 0 };
  await expect(solve(engine, bumpyShell(500), { resolution: 32, update }, overrides)).rejects.toMatchObject(
    WRONG,
  );
  expect(await checkpoints.load()).toBeUndefined();
});

test('wrong times fail the job and the known answers', async () => {
  const engine = await miscompiled('return lowest + slowness *', 'return lowest + 1.03 * slowness *');
  const speed = speedVolume(unitGrid(16, 16, 16), SPEED_MAPS.waves(16));
  await expect(solveTimes(engine, speed, [[1, 2, 3]], 2)).rejects.toMatchObject(WRONG);
  expect(await solvesRight(engine)).toBe(false);
});

test('a wrong mesh fails the known answers', async () => {
  expect(
    await solvesRight(
      await miscompiled('crossings[owner] & earlier', 'crossings[owner] & earlier & 0xffffu'),
    ),
  ).toBe(false);
});
