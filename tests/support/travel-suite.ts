import { describe, expect, it } from 'vitest';
import type { Engine } from '../../src/core/solver/engine.ts';
import type { Grid, Vec3 } from '../../src/core/grid/grid.ts';
import type { Volume } from '../../src/core/field/volume.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { differingBits, fastMarch, nodePosition, relativeError } from './oracles.ts';
import { solveTimes } from './solve.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from './speed-maps.ts';

function marched({ grid, values }: Volume, ...nodes: number[]) {
  const seeds = new Float64Array(values.length).fill(Infinity);
  for (const node of nodes) seeds[node] = 0;
  return fastMarch(grid, seeds, { speed: values });
}

/** What every engine must do with a speed field, judged by fast marching and closed forms. */
export function travelSuite(name: string, open: () => Engine | Promise<Engine>, side: number) {
  async function errorOf(speed: Volume, ...nodes: number[]) {
    const { values } = await solveTimes(
      await open(),
      speed,
      nodes.map((node) => nodePosition(speed.grid, node)),
      0,
    );
    return relativeError(values, marched(speed, ...nodes));
  }

  describe(`travel time on ${name}`, () => {
    it.each(Object.keys(SPEED_MAPS))('agrees with fast marching on %s speeds', async (map) => {
      const speed = speedVolume(unitGrid(side, side, side - 3), SPEED_MAPS[map](side));
      expect(await errorOf(speed, 1 + side * (2 + 3 * side))).toBeLessThanOrEqual(1e-4);
    });

    it.each([1e-3, 1e4])(
      'is as good at speeds near %d, with uneven and flipped spacing and two sources',
      async (factor) => {
        const grid: Grid = { size: [21, 18, 11], origin: [-99.6, 99.6, -78], spacing: [0.78, -0.5, 6.5] };
        const waves = SPEED_MAPS.waves(20);
        expect(
          await errorOf(
            speedVolume(grid, (...node) => factor * waves(...node)),
            5,
            4000,
          ),
        ).toBeLessThanOrEqual(1e-5);
      },
    );

    it('follows a winding corridor in two dimensions, and never reaches a closed room', async () => {
      const isWall = (x: number, y: number) => x === 60 || (y % 3 === 2 && (y % 2 ? x > 1 : x < 58));
      const speed = speedVolume(unitGrid(66, 45, 1), (x, y) => (isWall(x, y) ? 0 : 0.7));
      const { values } = await solveTimes(await open(), speed, [[0, 0, 0]], 0);
      expect(relativeError(values, marched(speed, 0))).toBeLessThanOrEqual(1e-4);
      expect([values[60], values[63]]).toEqual([Infinity, Infinity]);
    });

    it('gives the same bits when stopped and restored', async () => {
      const [engine, sources] = [await open(), [[1.5, 2, 3] as Vec3]];
      const speed = speedVolume(unitGrid(400, 12, 9), SPEED_MAPS.waves(40));
      const whole = await solveTimes(engine, speed, sources, 2);
      const [checkpoints, stopping] = [new MemoryCheckpoints(), new AbortController()];
      const progress = (phase: string, fraction: number) =>
        phase === 'update' && fraction > 0.25 && stopping.abort();
      await expect(
        solveTimes(engine, speed, sources, 2, { checkpoints, signal: stopping.signal, progress }),
      ).rejects.toBeDefined();
      expect(
        differingBits((await solveTimes(engine, speed, sources, 2, { checkpoints })).values, whole.values),
      ).toBe(0);
    });
  });
}
