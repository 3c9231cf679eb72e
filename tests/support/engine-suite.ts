import { describe, expect, it } from 'vitest';
import { BRICK_NODES, PAGE_NODES } from '../../src/core/grid/bricks.ts';
import type { Checkpoint, Engine, FieldSolve, Snapshot, Solve } from '../../src/core/solver/engine.ts';
import type { Box } from '../../src/core/grid/grid.ts';
import { HEADER, PHASE } from '../../src/core/solver/schedule.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { bumpyShell, scattered, seededRandom, UTM } from './clouds.ts';
import {
  differingBits,
  exactField,
  godunovOracle,
  nearestPointErrors,
  nodePosition,
  relativeError,
} from './oracles.ts';
import { solve } from './solve.ts';

const UPDATES = ['nearest-point', 'godunov'] as const;

/** The colour that a solved field carries at a node. */
async function colorAt(field: Checkpoint, [x, y, z]: number[]) {
  const { table, size } = field.layout;
  const node =
    table[(x >> 3) + size[0] * ((y >> 3) + size[1] * (z >> 3))] * BRICK_NODES +
    (x & 7) +
    8 * (y & 7) +
    64 * (z & 7);
  const { sources } = await field.readPage(Math.floor(node / PAGE_NODES));
  return [...new Uint8Array((await field.readSites()).buffer, 16 * sources[node % PAGE_NODES] + 12, 3)];
}

/** What every engine must do, judged by brute force and fast marching. */
export function engineSuite(name: string, open: () => Engine | Promise<Engine>) {
  describe(name, () => {
    it('finds the nearest point of a cloud at UTM coordinates', async () => {
      const cloud = bumpyShell(4000, UTM);
      const { grid, values } = await solve(await open(), cloud, { resolution: 45 });
      const errors = nearestPointErrors(grid, values, cloud.positions);
      expect(Math.max(...grid.size)).toBe(45);
      expect(errors.mean).toBeLessThanOrEqual(0.005);
      expect(errors.p99).toBeLessThanOrEqual(0.1);
      expect(errors.max).toBeLessThanOrEqual(0.35);
    });

    it('agrees with fast marching from the same seeds', async () => {
      const cloud = bumpyShell(1500, UTM);
      const { grid, values } = await solve(await open(), cloud, { resolution: 43, update: 'godunov' });
      expect(relativeError(values, godunovOracle(grid, cloud.positions))).toBeLessThanOrEqual(1e-4);
    });

    it('agrees with the oracles on random clouds and grids', async () => {
      const engine = await open();
      const random = seededRandom(7);
      for (let round = 0; round < 4; round++) {
        const cloud = scattered(
          2 + Math.floor(40 * random() ** 2),
          [0.1 + random(), 0.1 + random(), random() ** 3],
          round,
        );
        const options = { resolution: 3 + Math.floor(30 * random()), padding: 0.3 * (round % 2) };
        const godunov = await solve(engine, cloud, { ...options, update: 'godunov' });
        expect(
          relativeError(godunov.values, godunovOracle(godunov.grid, cloud.positions)),
        ).toBeLessThanOrEqual(1e-4);
        const nearest = await solve(engine, cloud, options);
        expect(nearestPointErrors(nearest.grid, nearest.values, cloud.positions).mean).toBeLessThanOrEqual(
          0.001,
        );
      }
    });

    it('gives the closed form round one point, negative inside its radius', async () => {
      const { grid, values } = await solve(
        await open(),
        { positions: Float64Array.from(UTM) },
        { resolution: 20, radius: 0.5 },
      );
      const expected = Array.from(
        values,
        (_, node) => Math.hypot(...nodePosition(grid, node).map((at, axis) => at - UTM[axis])) - 0.5,
      );
      expect(Math.min(...values)).toBeLessThan(0);
      expect(relativeError(values, expected)).toBeLessThan(1e-6);
    });

    it('keeps the winners when its table has to be pruned on the way', async () => {
      // More points than the table starts with, on a line that creeps towards x = 0. Only its ends matter.
      const positions = new Float64Array(3 * 2_200_000).map((_, i) => (i % 3 === 0 ? 0.9 - i / 3e7 : 0));
      positions.set([5, 1, 1]);
      const bounds = { min: [0, 0, 0], max: [7, 1, 1] } satisfies Box;
      const { field, grid, values } = await solve(await open(), { positions }, { voxelSize: 1, bounds });
      const ends = Float64Array.of(...positions.subarray(0, 6), ...positions.subarray(-3));
      expect(relativeError(values, exactField(grid, ends))).toBeLessThan(1e-4);
      expect(await field.readSites()).toHaveLength(3 * 4);
    });

    it.each(UPDATES)('gives the height above a flat cloud, by %s', async (update) => {
      const positions = Float64Array.from(
        { length: 3 * 21 * 21 },
        (_, i) => [Math.floor(i / 3) % 21, Math.floor(i / 63), 5][i % 3],
      );

      const { grid, values } = await solve(
        await open(),
        { positions },
        { voxelSize: 1, bounds: { min: [0, 0, -6], max: [20, 20, 14] }, update },
      );
      expect(
        relativeError(
          values,
          Array.from(values, (_, node) => Math.abs(nodePosition(grid, node)[2] - 5)),
        ),
      ).toBeLessThan(1e-6);
    });

    it.each(UPDATES)('carries the colour of the nearest point, the first on a tie, by %s', async (update) => {
      const positions = Float64Array.of(0, 0, 0, 0, 0, 0, 30, 0, 0);
      const colors = Uint8Array.of(200, 10, 20, 1, 2, 3, 30, 40, 250);
      const { field } = await solve(
        await open(),
        { positions, colors },
        { voxelSize: 1, padding: 10, update },
      );
      expect(await colorAt(field, [10, 10, 10])).toEqual([200, 10, 20]);
      expect(await colorAt(field, [20, 1, 19])).toEqual([200, 10, 20]);
      expect(await colorAt(field, [30, 19, 0])).toEqual([30, 40, 250]);
      expect(await field.readSites()).toHaveLength(2 * 4);
    });

    it.each(UPDATES)(
      'keeps only the bricks of a band, and reads as the band beyond it, by %s',
      async (update) => {
        const cloud = { positions: bumpyShell(40).positions };
        const options = { voxelSize: 0.2, band: 0.7, radius: 0.1, update };
        const { field, grid, values } = await solve(await open(), cloud, options);
        const dense = (update === 'godunov' ? godunovOracle : exactField)(grid, cloud.positions);
        expect(field.layout.bricks).toBeLessThan(0.9 * field.layout.table.length);
        expect(
          relativeError(
            values,
            dense.map((value) => Math.min(value - 0.1, 0.7)),
          ),
        ).toBeLessThan(1e-3);
      },
    );

    it.each(UPDATES)('gives the same bits when stopped and restored, by %s', async (update) => {
      // A long grid takes many more iterations than are ever in flight.
      const bounds = { min: [0, 0, 0], max: [40, 1, 1] } satisfies Box;
      const [engine, cloud, options] = [
        await open(),
        scattered(5, [1, 1, 1]),
        { resolution: 500, bounds, update },
      ];
      const whole = await solve(engine, cloud, options);
      const checkpoints = new MemoryCheckpoints();
      const stopping = new AbortController();
      const progress = (phase: string, fraction: number) =>
        phase === 'update' && fraction > 0.25 && stopping.abort();
      await expect(
        solve(engine, cloud, options, { checkpoints, signal: stopping.signal, progress }),
      ).rejects.toBeDefined();
      expect((await (await checkpoints.load())!.readSchedule())[HEADER.PHASE]).not.toBe(PHASE.DONE);
      const resumed = await solve(engine, cloud, options, { checkpoints, firstCheckpointAfter: 0 });
      expect(differingBits(resumed.values, whole.values)).toBe(0);
      expect(resumed.status).toEqual(whole.status);
    });

    it('snapshots the moment of the call, however much later the pages are read', async () => {
      const bounds = { min: [0, 0, 0], max: [40, 1, 1] } satisfies Box;
      const [engine, cloud] = [await open(), scattered(5, [1, 1, 1])];
      const options = { resolution: 500, bounds, update: 'godunov' } as const;
      let [field, taken]: [FieldSolve?, Promise<Snapshot>?] = [];
      const early = new MemoryCheckpoints();
      const checkpoints = new MemoryCheckpoints();
      const whole = await solve(engine, cloud, options, {
        show: (shown) => ((field = shown), () => undefined),
        progress: (_, fraction) => void (fraction > 0.3 && (taken ??= field!.solve.snapshot(0))),
        checkpoints: Object.assign(checkpoints, {
          // The solve has ended by now.
          async save(solved: FieldSolve) {
            const late = {
              readSites: () => solved.solve.readSites(),
              snapshot: () => taken!,
            } as unknown as Solve;
            await early.save({ ...solved, solve: late });
            await MemoryCheckpoints.prototype.save.call(checkpoints, solved);
          },
        }),
      });
      expect((await (await early.load())!.readSchedule())[HEADER.PHASE]).toBe(PHASE.UPDATE);
      const resumed = await solve(engine, cloud, options, { checkpoints: early });
      expect(differingBits(resumed.values, whole.values)).toBe(0);
      expect(resumed.status).toEqual(whole.status);
    });

    it.each(UPDATES)(
      'mends, in the remedy phase, a brick that the update phase missed, by %s',
      async (update) => {
        const [engine, cloud, options] = [
          await open(),
          scattered(2, [1, 1, 1]),
          { resolution: 40, padding: 1, update },
        ];
        const checkpoints = new MemoryCheckpoints();
        const whole = await solve(engine, cloud, options, { checkpoints });
        const page = await whole.field.readPage(0);
        page.values.fill(1e6, BRICK_NODES, 2 * BRICK_NODES);
        page.sources.fill(0xffffffff, BRICK_NODES, 2 * BRICK_NODES);
        const schedule = await whole.field.readSchedule();
        schedule[HEADER.PHASE] = PHASE.UPDATE;
        schedule[HEADER.UNTOUCHED] = 0;
        whole.field.readSchedule = () => Promise.resolve(schedule);
        const mended = await solve(engine, cloud, options, { checkpoints });
        expect(mended.status.visits).toBeGreaterThan(whole.status.visits);
        expect(relativeError(mended.values, whole.values)).toBeLessThan(1e-4);
      },
    );
  });
}
