import { expect, it } from 'vitest';
import { LONG, SHORT, valuesOf } from '../support/long-job.ts';
import { faultyWorker, freshDatabase, openRaw, openService } from '../support/service.ts';

it.each([
  ['pause', 'resume'],
  ['cancel', 'retry'],
] as const)('%s, undone at once by %s, does not wait for the job to end', async (stop, start) => {
  const job = await (await openService({ engine: 'cpu' })).submit(LONG);
  await job.pause();
  await Promise.all([job[stop](), job[start]()]);
  expect(['queued', 'running']).toContain((await job.info()).state);
});

it('a job that is still being stored can be paused', async () => {
  const service = await openService({ engine: 'cpu' });
  const listed = new Promise<string>((resolve) => service.watch(([job]) => job && resolve(job.id)));
  const submitted = service.submit({ ...LONG, points: { positions: new Float64Array(3e6) } });
  await (await service.job(await listed)).pause();
  expect((await (await submitted).info()).state).toBe('paused');
});

it('close lets an earlier submit resolve, and refuses a later one', async () => {
  const database = freshDatabase();
  const service = await openService({ database, engine: 'cpu' });
  const [earlier, closed, later] = await Promise.allSettled([
    service.submit(SHORT),
    service.close(),
    service.submit(SHORT),
  ]);
  expect([earlier.status, closed.status]).toEqual(['fulfilled', 'fulfilled']);
  expect(later).toMatchObject({ reason: { code: 'closed' } });
  expect(await (await openRaw(database)).db.count('jobs')).toBe(1);
});

it('`auto` goes on with the CPU when the GPU refuses a shader', async () => {
  const service = await openService({
    engine: 'auto',
    workerUrl: faultyWorker({ hardware: 1, refusedShader: 1 }),
  });
  const job = await service.submit({
    kind: 'travel-time',
    speed: {
      grid: { size: [4, 1, 1], origin: [0, 0, 0], spacing: [1, 1, 1] },
      values: new Float32Array(4).fill(2),
    },
    sources: [[0, 0, 0]],
  });
  expect([...(await valuesOf(job))]).toEqual([0, 0.5, 1, 1.5]);
  expect(await job.info()).toMatchObject({
    engine: 'cpu',
    warnings: [expect.stringContaining('WebGPU failed')],
  });
});

it('`auto` waits for a lost GPU that is slow to come back', async () => {
  const workerUrl = faultyWorker({ hardware: 1, loseDevices: 1, noAdapterAfterLoss: 2 });
  const service = await openService({ engine: 'auto', workerUrl });
  const job = await service.submit({
    ...LONG,
    resolution: 3000,
    bounds: { min: [0, 0, 0], max: [900, 1, 1] },
  });
  await job.result();
  expect(await job.info()).toMatchObject({
    engine: 'webgpu',
    warnings: [expect.stringContaining('GPU was lost')],
  });
});
