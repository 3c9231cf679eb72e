import { expect, it } from 'vitest';
import type { DistanceSpec } from '../../src/index.ts';
import { scattered } from '../support/clouds.ts';
import { bitsOff, SHORT, valuesOf } from '../support/long-job.ts';
import { faultyWorker, freshDatabase, openRaw, openService, openSpy } from '../support/service.ts';

/** More than 1 MiB of input, and enough pages for some to be stored during the solve. */
const SPEC: DistanceSpec = { kind: 'distance', points: scattered(50_000, [1, 1, 0.01]), resolution: 160 };

/** Submits a job whose input is not stored until `spy.release()`, and waits for news of it. */
async function submitHeld(spec: DistanceSpec, news: string, holdInput = 'stored') {
  const [database, spy] = [freshDatabase(), openSpy()];
  const workerUrl = faultyWorker({ spy: spy.name, holdInput });
  const service = await openService({ database, engine: 'cpu', threads: 1, workerUrl });
  const submitted = service.submit(spec);
  submitted.catch(() => undefined);
  await spy.until(news);
  expect(spy.heard).not.toContain('put job');
  const [{ id }] = await service.jobs();
  return { spy, service, submitted, job: await service.job(id), ...(await openRaw(database)) };
}

it.each(['cancel', 'remove'] as const)(
  '%s leaves nothing of a job that ran before it was stored',
  async (command) => {
    const { spy, service, submitted, job, db } = await submitHeld(SPEC, 'put page');
    const stopped = job[command]();
    // Calls arrive in order.
    await service.jobs();
    spy.release();
    await stopped;
    await expect(submitted).rejects.toMatchObject({ code: 'cancelled' });
    expect([await service.jobs(), await db.count('chunks')]).toEqual([[], 0]);
    await (await service.submit(SHORT)).result();
  },
);

it('a job that is paused before it is stored resumes to the same bits', async () => {
  const { spy, service, submitted, job, keys } = await submitHeld(SPEC, 'put page');
  const paused = job.pause();
  await service.jobs();
  spy.release();
  await Promise.all([paused, submitted]);
  expect((await job.info()).state).toBe('paused');
  const unbroken = await service.submit(SPEC);
  const expected = await valuesOf(unbroken);
  await job.resume();
  expect(await bitsOff(job, expected)).toBe(0);
  expect(await keys(job.id)).toHaveLength((await keys(unbroken.id)).length);
});

it('a pause stops the solve without waiting for the input to be stored', async () => {
  const spec: DistanceSpec = { ...SPEC, resolution: 500, update: 'exact' };
  const { spy, service, submitted, job, keys } = await submitHeld(spec, 'put input');
  const paused = job.pause();
  await spy.until('aborted cancelled');
  spy.release();
  await Promise.all([paused, submitted]);
  expect(await service.jobs()).toMatchObject([{ state: 'paused', savedFraction: 0 }]);
  expect(await keys(job.id)).toEqual(await keys(job.id, 'input-0-positions'));
});

it('full storage refuses a job that ran before it was stored, and leaves nothing of it', async () => {
  const { spy, service, submitted, db } = await submitHeld(SPEC, 'put page', 'full');
  spy.release();
  await expect(submitted).rejects.toMatchObject({ code: 'storage-full' });
  expect([await service.jobs(), await db.count('chunks')]).toEqual([[], 0]);
});

it('a bad file fails its job once it is stored, and only the input is kept', async () => {
  const points = new File(['ply\nformat nonsense 1.0\nend_header\n', new Uint8Array(2 ** 21)], 'bad.ply');
  const { spy, service, submitted, job, keys } = await submitHeld({ ...SPEC, points }, 'put input');
  spy.release();
  await submitted;
  await expect(job.result()).rejects.toMatchObject({ message: expect.stringContaining('nonsense') });
  expect(await job.info()).toMatchObject({ state: 'failed', storedBytes: points.size });
  expect(await keys(job.id)).toEqual(await keys(job.id, 'input-0'));
  await (await service.submit(SHORT)).result();
});
