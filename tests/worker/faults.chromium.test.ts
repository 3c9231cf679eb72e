import { describe, expect, it } from 'vitest';
import type { ViewInfo } from '../../src/index.ts';
import {
  bitsOff,
  catchable,
  LONG,
  pauseWhileSolving,
  SHORT,
  unbrokenValues,
  valuesOf,
} from '../support/long-job.ts';
import { relativeError } from '../support/oracles.ts';
import { faultyWorker, freshDatabase, infoWhen, openRaw, openService } from '../support/service.ts';

const expected = (engine: 'cpu' | 'webgpu') => unbrokenValues(openService, engine);
const saying = (words: string) => expect.arrayContaining([expect.stringContaining(words)]);

describe('a lost device', () => {
  it('is replaced, and the job and its view go on', async () => {
    const service = await openService({ workerUrl: faultyWorker({ loseDevices: 2, hurry: 50 }) });
    const canvas = Object.assign(document.createElement('canvas'), { width: 48, height: 32 });
    const view = await service.view(document.body.appendChild(canvas));
    const job = await service.submit(LONG);
    await view.show(job.id);
    expect(await bitsOff(job, await expected('webgpu'))).toBe(0);
    expect(await job.info()).toMatchObject({ engine: 'webgpu', warnings: saying('GPU was lost') });
    const drawn = await new Promise<ViewInfo>((resolve) =>
      view.watch((info) => info.picture === 'final' && resolve(info)),
    );
    expect(drawn.error).toBeUndefined();
  });

  it('again and again sends `auto` to the CPU', async () => {
    const service = await openService({
      engine: 'auto',
      workerUrl: faultyWorker({ hardware: 1, loseDevices: 99 }),
    });
    const job = await service.submit({
      ...LONG,
      resolution: 3000,
      bounds: { min: [0, 0, 0], max: [300, 1, 1] },
    });
    await job.result();
    expect(await job.info()).toMatchObject({ engine: 'cpu', warnings: saying('went on with the CPU') });
  });

  it('again and again, with no progress, fails a job that must use WebGPU', async () => {
    const job = await (await openService({ workerUrl: faultyWorker({ loseDevices: 3 }) })).submit(LONG);
    await expect(job.result()).rejects.toMatchObject({ code: 'device-lost' });
    await job.retry();
    expect(await bitsOff(job, await expected('webgpu'))).toBe(0);
  });

  it.each(['status', 'snapshot', 'readback of sites'])(
    'is named as such when it takes a mapped %s',
    async (label) => {
      const service = await openService({ workerUrl: faultyWorker({ loseWhenMapped: label }) });
      const job = await service.submit({ ...SHORT, resolution: 64 });
      await expect(job.result()).rejects.toMatchObject({ code: 'device-lost' });
    },
  );
});

describe('running out of GPU memory', () => {
  it('sends `auto` to the CPU', async () => {
    const service = await openService({
      engine: 'auto',
      workerUrl: faultyWorker({ hardware: 1, noGpuMemory: 1 }),
    });
    const job = await service.submit(SHORT);
    await job.result();
    expect(await job.info()).toMatchObject({ engine: 'cpu', warnings: saying('out of memory') });
  });

  it('fails a job that must use WebGPU, which can be retried', async () => {
    const job = await (await openService({ workerUrl: faultyWorker({ noGpuMemory: 1 }) })).submit(SHORT);
    await expect(job.result()).rejects.toMatchObject({ code: 'out-of-memory' });
    await job.retry();
    expect((await job.result()).grid.size).toContain(20);
  });
});

it('a job that kills three workers fails, and the queue moves on', async () => {
  const service = await openService({ workerUrl: faultyWorker({ dieOnField: 2 ** 21 }) });
  const view = await service.view(document.createElement('canvas'));
  const lost = new Promise((resolve) => view.watch(({ error }) => error && resolve(error.code)));
  const killer = await service.submit({ ...LONG, points: SHORT.points });
  await expect(killer.result()).rejects.toMatchObject({ code: 'job-crashed' });
  expect((await (await service.submit(SHORT)).result()).grid.size).toContain(20);
  expect(await lost).toBe('worker-failed');
});

it('full storage pauses a job at its last good checkpoint, until there is room', async () => {
  const database = freshDatabase();
  const service = await openService({
    database,
    engine: 'cpu',
    workerUrl: faultyWorker({ fullAtCheckpoint: 3, hurry: 200 }),
  });
  const old = await service.submit(SHORT);
  await old.result();
  const job = await service.submit(LONG);
  const paused = await infoWhen(job, ({ state }) => state === 'paused' || state === 'done');
  expect(paused.error).toEqual({
    code: 'storage-full',
    message: expect.stringContaining('Remove finished jobs'),
  });
  await expect(service.submit(SHORT)).rejects.toMatchObject({ code: 'storage-full' });

  await old.remove();
  await job.resume();
  expect(await bitsOff(job, await expected('cpu'))).toBe(0);
  expect((await job.info()).warnings).toEqual([]);
});

describe.each(['damaged', 'missing'])('a %s chunk', (fault) => {
  async function spoil(database: string, id: string, part: string) {
    const { db, keys } = await openRaw(database);
    const [key] = await keys(id, part);
    const chunk = (await db.get('chunks', key)) as { bytes: ArrayBuffer };
    new Uint8Array(chunk.bytes)[9] ^= 4;
    await (fault === 'missing' ? db.delete('chunks', key) : db.put('chunks', chunk, key));
  }

  it.each(['page', 'sites', 'schedule'])(
    'of a checkpoint (%s) is recomputed from the input',
    async (part) => {
      const database = freshDatabase();
      const job = await (await openService({ database, ...catchable('cpu') })).submit(LONG);
      await pauseWhileSolving(job);
      await spoil(database, job.id, part);
      await job.resume();
      expect(await bitsOff(job, await expected('cpu'))).toBe(0);
      expect((await job.info()).warnings).toEqual(saying('damaged'));
    },
  );

  it('of a result is recomputed when read, and one of the input then gives an error', async () => {
    const database = freshDatabase();
    const job = await (await openService({ database, engine: 'cpu' })).submit(SHORT);
    const field = await job.result();
    const values = await field.values();
    await spoil(database, job.id, 'page');
    expect(relativeError(await field.values(), values)).toBe(0);
    expect((await job.info()).warnings).toEqual(saying('damaged'));

    await spoil(database, job.id, 'page');
    await spoil(database, job.id, 'input-0-positions');
    await expect(field.values()).rejects.toMatchObject({ code: 'storage-damaged' });
  });
});

it('without IndexedDB, jobs run in memory and say so', async () => {
  const service = await openService(catchable('cpu', { noIndexedDb: 1 }));
  const job = await service.submit(LONG);
  await pauseWhileSolving(job);
  await job.resume();
  expect(await bitsOff(job, await expected('cpu'))).toBe(0);
  expect(service.inMemory).toBe(true);
  expect((await job.info()).warnings).toEqual(saying('only as long as the page'));
});

it('a database that is deleted under a running job fails it, so that nobody waits for ever', async () => {
  const database = freshDatabase();
  const job = await (await openService({ database })).submit(LONG);
  await infoWhen(job, ({ phase }) => phase === 'update');
  indexedDB.deleteDatabase(database);
  await expect(valuesOf(job)).rejects.toMatchObject({ code: 'storage-failed' });
});
