import { expect, it } from 'vitest';
import { scattered } from '../support/clouds.ts';
import { SHORT, valuesOf } from '../support/long-job.ts';
import { relativeError } from '../support/oracles.ts';
import { faultyWorker, freshDatabase, openRaw, openService } from '../support/service.ts';

it('a wrong solve before the first job sends `auto` to the CPU, in later services too', async () => {
  const database = freshDatabase();
  for (const faults of [{ hardware: 1, wrongSolver: 1 }, { hardware: 1 }] as Record<string, number>[]) {
    const service = await openService({ database, engine: 'auto', workerUrl: faultyWorker(faults) });
    const job = await service.submit(SHORT);
    await job.result();
    expect(await job.info()).toMatchObject({
      engine: 'cpu',
      warnings: [expect.stringContaining('known field wrongly')],
    });
    await service.close();
  }
});

it('a wrong scan switches to reduce-then-scan, and jobs come out right', async () => {
  const database = freshDatabase();
  const service = await openService({ database, workerUrl: faultyWorker({ wrongScan: 1 }) });
  // Enough points that pruning them scans many tiles.
  const spec = { ...SHORT, points: scattered(80_000, [1, 1, 0.01]), update: 'godunov' } as const;
  const [onGpu, onCpu] = [await service.submit(spec), await service.submit({ ...spec, engine: 'cpu' })];
  expect(relativeError(await valuesOf(onGpu), await valuesOf(onCpu))).toBeLessThan(1e-4);
  expect(await (await openRaw(database)).db.getAll('devices')).toEqual([
    { coherent: true, scansRight: false, solvesRight: true },
  ]);
});
