import { describe, expect, it } from 'vitest';
import { scattered } from '../support/clouds.ts';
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

describe.each([
  ['webgpu', 'cpu'],
  ['cpu', 'webgpu'],
] as const)('on %s', (engine, other) => {
  it('a paused job stays paused in the next service, and resumes to the same bits', async () => {
    const database = freshDatabase();
    const first = await openService({ database, ...catchable(engine) });
    const expected = await unbrokenValues(() => first, engine);
    const paused = await pauseWhileSolving(await first.submit(LONG));
    expect(paused).toMatchObject({ state: 'paused', fraction: paused.savedFraction });
    expect(paused.savedFraction).toBeGreaterThan(0.2);
    expect(paused.savedFraction).toBeLessThan(0.9);
    await first.close();

    const second = await openService({ database, engine });
    await valuesOf(await second.submit(SHORT));
    const job = await second.job(paused.id);
    expect(await job.info()).toEqual(paused);
    const phases = new Set<string>();
    job.watch(({ phase }) => phases.add(phase));
    await job.resume();
    expect(await bitsOff(job, expected)).toBe(0);
    expect(phases).not.toContain('seed');
  });

  it(`a job that was running at close goes on by itself on ${other}`, async () => {
    const database = freshDatabase();
    const first = await openService({ database, ...catchable(engine) });
    const expected = await unbrokenValues(() => first, engine);
    const started = await first.submit(LONG);
    await infoWhen(started, ({ phase }) => phase === 'update');
    await first.close();

    const job = await (await openService({ database, engine: other })).job(started.id);
    expect((await job.info()).fraction).toBeGreaterThan(0.2);
    expect(relativeError(await valuesOf(job), expected)).toBeLessThanOrEqual(1e-4);
    expect((await job.info()).engine).toBe(other);
  });
});

describe.each(['queued', 'read', 'seed', 'update', 'store'])('in the phase %s', (phase) => {
  it('pause, cancel and remove take effect, and leave no waste', async () => {
    const database = freshDatabase();
    const workerUrl = faultyWorker({ hurry: 20, dawdle: 2 });
    const service = await openService({ database, engine: 'cpu', threads: 1, workerUrl });
    const { db, keys } = await openRaw(database);
    // A larger input would be read and seeded before `submit` resolves.
    const spec = { ...SHORT, points: scattered(40_000, [1, 1, 0.01]), resolution: 160 };
    const reach = async () => {
      const job = await service.submit(spec);
      if (phase !== 'queued') await infoWhen(job, (info) => info.phase === phase || info.fraction > 0.9);
      return job;
    };

    const paused = await reach();
    await paused.pause();
    expect((await paused.info()).state).toBe('paused');
    await paused.resume();
    const expected = await valuesOf(paused);

    const cancelled = await reach();
    await cancelled.cancel();
    const input = await keys(cancelled.id, 'input-0-positions');
    const chunks = (await Promise.all(input.map((key) => db.get('chunks', key)))) as { bytes: ArrayBuffer }[];
    expect(await cancelled.info()).toMatchObject({
      state: 'cancelled',
      storedBytes: chunks.reduce((sum, { bytes }) => sum + bytes.byteLength, 0),
    });
    expect(await keys(cancelled.id)).toEqual(input);
    await cancelled.retry();
    expect(await bitsOff(cancelled, expected)).toBe(0);

    const removed = await reach();
    const waiting = expect(removed.result()).rejects.toMatchObject({ code: 'job-not-found' });
    await removed.remove();
    await waiting;
    expect(await keys(removed.id)).toEqual([]);
  });
});

it('commands do nothing to a finished job, but remove, which frees all that it took', async () => {
  const database = freshDatabase();
  const job = await (await openService({ database })).submit(SHORT);
  const field = await job.result();
  const done = await job.info();
  for (const command of ['pause', 'resume', 'cancel', 'retry'] as const) await job[command]();
  expect(await job.info()).toEqual(done);

  const { db } = await openRaw(database);
  const chunks = (await db.getAll('chunks')) as { bytes: ArrayBuffer }[];
  expect(chunks.reduce((sum, { bytes }) => sum + bytes.byteLength, 0)).toBe(done.storedBytes);
  await job.remove();
  await job.remove();
  expect([await db.count('chunks'), await db.count('jobs')]).toEqual([0, 0]);
  await expect(field.values()).rejects.toMatchObject({ code: 'job-not-found' });
});

it('a job can be withdrawn while its input is being stored', async () => {
  const database = freshDatabase();
  const service = await openService({ database });
  const listed = new Promise<string>((resolve) =>
    service.watch(([job]) => job?.phase === 'upload' && resolve(job.id)),
  );
  const refused = expect(
    service.submit({ ...SHORT, points: new Blob([new Uint8Array(2 ** 27)]) }),
  ).rejects.toMatchObject({ code: 'cancelled' });
  await (await service.job(await listed)).cancel();
  await refused;
  expect(await service.jobs()).toEqual([]);
  expect(await (await openRaw(database)).db.count('chunks')).toBe(0);
});

it('moves jobs to any place, however often', async () => {
  const service = await openService({ engine: 'cpu' });
  const order = [];
  for (const name of 'abcd') order.push(await service.submit({ ...SHORT, name }));
  for (const [from, to] of [[3, 0], [0, 9], ...Array.from({ length: 60 }, () => [2, 1])]) {
    const [job] = order.splice(from, 1);
    order.splice(to, 0, job);
    await job.move(to);
    expect((await service.jobs()).map(({ id }) => id)).toEqual(order.map(({ id }) => id));
  }
});
