import { expect, it } from 'vitest';
import { scattered } from '../support/clouds.ts';
import { SHORT, valuesOf } from '../support/long-job.ts';
import { relativeError } from '../support/oracles.ts';
import { faultyWorker, freshDatabase, openRaw, openUntestedService } from '../support/service.ts';

it('a wrong solve before the first job sends `auto` to the CPU, in later services too', async () => {
  const database = freshDatabase();
  for (const faults of [{ hardware: 1, wrongSolver: 1 }, { hardware: 1 }] as Record<string, number>[]) {
    const service = await openUntestedService({ database, engine: 'auto', workerUrl: faultyWorker(faults) });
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
  const service = await openUntestedService({ database, workerUrl: faultyWorker({ wrongScan: 1 }) });
  // Enough points that pruning them scans many tiles.
  const spec = { ...SHORT, points: scattered(80_000, [1, 1, 0.01]), update: 'godunov' } as const;
  const [onGpu, onCpu] = [await service.submit(spec), await service.submit({ ...spec, engine: 'cpu' })];
  expect(relativeError(await valuesOf(onGpu), await valuesOf(onCpu))).toBeLessThan(1e-4);
  expect(await (await openRaw(database)).db.getAll('devices')).toMatchObject([
    { coherent: true, scansRight: false, solvesRight: true },
  ]);
});

it.each([
  ['wrongSubgroups', 'webgpu', true],
  ['wrongSums', 'cpu', false],
])('with %s each fallback is tested, and `auto` ends on %s', async (fault, engine, solvesRight) => {
  const database = freshDatabase();
  const workerUrl = faultyWorker({ hardware: 1, [fault]: 1 });
  const service = await openUntestedService({ database, engine: 'auto', workerUrl });
  const spec = { ...SHORT, points: scattered(5000, [1, 1, 0.1]), update: 'godunov' } as const;
  const [job, onCpu] = [await service.submit(spec), await service.submit({ ...spec, engine: 'cpu' })];
  expect(relativeError(await valuesOf(job), await valuesOf(onCpu))).toBeLessThan(1e-4);
  expect((await job.info()).engine).toBe(engine);
  expect(await (await openRaw(database)).db.getAll('devices')).toMatchObject([
    { scansRight: false, avoidsSubgroups: true, solvesRight },
  ]);
});

it('a result that fails its check fails `webgpu`, and sends `auto` to the CPU', async () => {
  const service = await openUntestedService({ workerUrl: faultyWorker({ hardware: 1, wrongWhenLarge: 1 }) });
  const points = scattered(9, [1, 0.1, 0.1]);
  const spec = { ...SHORT, points, resolution: 48, update: 'godunov' } as const;
  const [auto, forced] = [await service.submit({ ...spec, engine: 'auto' }), await service.submit(spec)];
  expect(await valuesOf(auto)).toEqual(await valuesOf(await service.submit({ ...spec, engine: 'cpu' })));
  expect(await auto.info()).toMatchObject({
    engine: 'cpu',
    warnings: [expect.stringContaining('again on the CPU')],
  });
  const message = expect.stringContaining('failed its check');
  await expect(forced.result()).rejects.toMatchObject({ code: 'gpu-error', message });

  const later = await service.submit({ ...SHORT, engine: 'auto' });
  await later.result();
  expect(await later.info()).toMatchObject({ engine: 'cpu', warnings: [message] });
});

it('`auto` hands the CPU a grid that only the adapter cannot hold', async () => {
  const workerUrl = faultyWorker({ hardware: 1, smallBuffers: 1 });
  const job = await (
    await openUntestedService({ engine: 'auto', workerUrl })
  ).submit({ ...SHORT, resolution: 64 });
  expect((await job.result()).grid.size).toContain(64);
  expect(await job.info()).toMatchObject({ engine: 'cpu', warnings: [expect.stringContaining('too large')] });
});

it('a verdict on other shaders is tested again, and its violation is kept', async () => {
  const database = freshDatabase();
  const run = async () => {
    const service = await openUntestedService({ database });
    await valuesOf(await service.submit(SHORT));
    await service.close();
  };
  await run();
  const { db } = await openRaw(database);
  const [key] = await db.getAllKeys('devices');
  const first = await db.get('devices', key);
  await db.put('devices', { ...first, shaders: 'older', coherent: false, solvesRight: false }, key);
  await run();
  expect(await db.get('devices', key)).toMatchObject({
    shaders: first.shaders,
    coherent: false,
    solvesRight: true,
  });
});
