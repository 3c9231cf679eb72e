import { expect, it } from 'vitest';
import type { PagedField } from '../../src/core/field/field.ts';
import { memoized } from '../../src/core/memoized.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { BATCH_TILES } from '../../src/gpu/mesh/mesher.ts';
import { createGpuEngine } from '../../src/gpu/solver/engine.ts';
import { testDevice } from '../support/gpu.ts';
import { fieldOf, flawedVertices, meshOf, noiseField } from '../support/meshes.ts';

const engineOn = memoized(async (device: GPUDevice) => createGpuEngine({ device, software: true }));

async function expectSameMesh(field: PagedField, level: number) {
  const mesh = await meshOf(await engineOn(await testDevice()), field, level);
  const twin = await meshOf(cpuEngine, field, level);
  for (const name of ['indices', 'positions'] as const) {
    expect(mesh[name].length).toBe(twin[name].length);
    expect(mesh[name].findIndex((value, at) => value !== twin[name][at])).toBe(-1);
  }
  return mesh;
}

it.each([1, 2])('gives the closed mesh of the CPU engine on noise: seed %i', async (seed) => {
  expect(flawedVertices(await expectSameMesh(noiseField(seed, true), 2))).toEqual([]);
});

it.each([7, 8, 9, 10])('gives the same mesh where the grid cuts it open: seed %i', async (seed) => {
  await expectSameMesh(noiseField(seed, false), 2);
});

/** A sheet that crosses more tiles than a batch holds. */
const sheet = () =>
  fieldOf([8 * (BATCH_TILES / 2 + 30) + 1, 9, 2], (x, _, z) => z + 0.4 * Math.sin(x), {
    spacing: [1, -1, 1],
  });

it('shares vertices between batches', async () => {
  const field = sheet();
  const { positions } = await expectSameMesh(field, 0.5);
  expect(positions.length / 3).toBe(field.header.grid.size[0] * 9);
});

it('stops between batches when cancelled', async () => {
  const stop = new AbortController();
  const fractions: number[] = [];
  const progress = (_: string, fraction: number) =>
    fraction > 0.3 && fractions.push(fraction) && stop.abort('stopped');
  const engine = await engineOn(await testDevice());
  await expect(meshOf(engine, sheet(), 0.5, { signal: stop.signal, progress })).rejects.toBe('stopped');
  expect(fractions).toHaveLength(1);
});
