import { beforeAll, describe, expect, it, vi } from 'vitest';
import type { CpuEngine } from '../../src/core/solver/engine.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { bumpyShell, UTM } from '../support/clouds.ts';
import { engineSuite } from '../support/engine-suite.ts';
import { differingBits, relativeError } from '../support/oracles.ts';
import { solve, solveTimes } from '../support/solve.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../support/speed-maps.ts';
import { travelSuite } from '../support/travel-suite.ts';

let twin: CpuEngine;

/** A second copy of the engine, which first looks for WebAssembly while there is none. */
beforeAll(async () => {
  vi.resetModules();
  twin = (await import('../../src/cpu/engine.ts')).cpuEngine;
  vi.stubGlobal('WebAssembly', undefined);
  expect(twin.warning).toMatch(/WebAssembly/);
  vi.unstubAllGlobals();
  expect(cpuEngine.warning).toBeUndefined();
});

engineSuite('the plain twin', () => twin);
travelSuite('the plain twin', () => twin, 24);

describe('the kernels and their twin', () => {
  const cloud = bumpyShell(6000, UTM);

  it.each([{}, { band: 0.8 }])('give the same exact field to the bit, with %j', async (more) => {
    const options = { resolution: 36, update: 'exact', ...more } as const;
    const [ours, plain] = [await solve(cpuEngine, cloud, options), await solve(twin, cloud, options)];
    expect(differingBits(ours.values, plain.values)).toBe(0);
    expect(await ours.field.readSites()).toEqual(await plain.field.readSites());
    expect([ours.warnings, plain.warnings]).toEqual([[], [twin.warning]]);
  });

  it.each(['nearest-point', 'godunov'] as const)(
    'plant the same seeds for %s, and finish each other’s solves',
    async (update) => {
      const options = { resolution: 36, update };
      const seeded = async (engine: CpuEngine) => {
        const [checkpoints, stopping] = [new MemoryCheckpoints(), new AbortController()];
        const progress = (phase: string) => phase === 'update' && stopping.abort();
        await expect(
          solve(engine, cloud, options, { checkpoints, signal: stopping.signal, progress }),
        ).rejects.toBeDefined();
        return { checkpoints, page: await (await checkpoints.load())!.readPage(0) };
      };
      const [ours, plain] = [await seeded(cpuEngine), await seeded(twin)];
      expect(differingBits(ours.page.values, plain.page.values)).toBe(0);
      expect(ours.page.sources.every((source, node) => source === plain.page.sources[node])).toBe(true);
      const [one, other] = [
        await solve(twin, cloud, options, { checkpoints: ours.checkpoints }),
        await solve(cpuEngine, cloud, options, { checkpoints: plain.checkpoints }),
      ];
      const gaps = one.values.map(
        (value, node) => Math.abs(value - other.values[node]) / one.grid.spacing[0],
      );
      // Each is promised to be this close to the truth, on average.
      expect(gaps.reduce((sum, gap) => sum + gap) / gaps.length).toBeLessThan(
        update === 'godunov' ? 1e-4 : 0.005,
      );
    },
  );

  it.each(Object.keys(SPEED_MAPS))('agree on travel times through %s', async (map) => {
    const speed = speedVolume({ ...unitGrid(24, 24, 19), spacing: [1, 1.5, 0.7] }, SPEED_MAPS[map](24));
    const [ours, plain] = [
      await solveTimes(cpuEngine, speed, [[1, 2, 3]], 2),
      await solveTimes(twin, speed, [[1, 2, 3]], 2),
    ];
    expect(relativeError(ours.values, plain.values)).toBeLessThan(1e-4);
  });
});
