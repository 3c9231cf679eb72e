import fc from 'fast-check';
import { expect, test } from 'vitest';
import { estimateField } from '../../../src/core/field/estimate.ts';
import { cpuEngine } from '../../../src/cpu/engine.ts';
import { inspectPoints } from '../../../src/cloud/inspect.ts';
import { receivePoints } from '../../../src/cloud/receive-points.ts';
import { bumpyShell } from '../../support/clouds.ts';
import { solve } from '../../support/solve.ts';

test("gives the job's own grid, and its memory exactly or as an upper bound", async () => {
  const band = fc.option(fc.double({ min: 0.05, max: 2, noNaN: true }), { nil: undefined });
  const options = fc.record({ resolution: fc.integer({ min: 8, max: 56 }), band });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 2, max: 60 }), options, async (count, options) => {
      const points = bumpyShell(count);
      const info = await inspectPoints([receivePoints(points)], {
        loadLazWasm: () => Promise.reject(new Error('Arrays need no decoder.')),
      });
      const { grid, bytes, maxBytes } = estimateField(info, options);
      const { field } = await solve(cpuEngine, points, options);
      const used = field.layout.bricks * 512 * 8;
      expect(grid).toEqual(field.header.grid);
      expect(maxBytes).toBeGreaterThanOrEqual(Math.max(used, bytes));
      if (!options.band) expect(bytes).toBe(used);
    }),
    { seed: 1, numRuns: 15 },
  );
});

test('says when a grid is too large to export, and refuses bad options', () => {
  const cube = { min: [0, 0, 0], max: [1, 1, 1], points: 8 } as Parameters<typeof estimateField>[0];
  expect(estimateField(cube, { resolution: 512 })).toMatchObject({ bytes: 2 ** 30, exportable: true });
  expect(estimateField(cube, { resolution: 2048, band: 0.01 }).exportable).toBe(false);
  expect(() => estimateField(cube, { band: -1 })).toThrow('`band` must be');
});
