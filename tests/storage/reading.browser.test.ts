import { expect, it } from 'vitest';
import type { DistanceSpec, Field } from '../../src/index.ts';
import { bitsOff, valuesOf } from '../support/long-job.ts';
import { freshDatabase, infoWhen, openRaw, openService } from '../support/service.ts';
import { CHUNK_POINTS, damage, lasStrip, openSpied } from './scan-files.ts';

const [CHUNKS, BEFORE] = [15, 12];
const SPEC = { kind: 'distance', points: lasStrip(CHUNKS * CHUNK_POINTS), resolution: 40 } as const;

let unbroken: Float32Array | undefined;
async function unbrokenValues() {
  return (unbroken ??= await valuesOf(await (await openService({ engine: 'cpu' })).submit(SPEC)));
}

/** Leaves a job at 80% of its read, in a database that no service has open. */
async function interrupt(how: 'pause' | 'close', spec: DistanceSpec = SPEC) {
  const database = freshDatabase();
  const { service, spy } = await openSpied({ database }, { holdDecoding: BEFORE });
  const job = await service.submit(spec);
  await spy.until('held');
  const stopping = how === 'pause' ? job.pause() : service.close();
  await spy.until(how === 'pause' ? 'aborted cancelled' : 'aborted closed');
  spy.release();
  await stopping;
  await service.close();
  return { database, id: job.id };
}

async function resume(database: string, id: string, expected?: Float32Array) {
  const { service, spy } = await openSpied({ database });
  const job = await service.job<Field>(id);
  await job.resume();
  expect(await bitsOff(job, expected ?? (await unbrokenValues()))).toBe(0);
  await spy.until('put schedule');
  expect(await (await openRaw(database)).keys(id, 'reading')).toEqual([]);
  return { decoded: spy.count('decode'), warnings: (await job.info()).warnings };
}

it.each(['pause', 'close'] as const)(
  'goes on reading after a %s near the end, to the same bits',
  async (how) => {
    const { database, id } = await interrupt(how);
    const { decoded, warnings } = await resume(database, id);
    expect(warnings).toEqual([]);
    expect(decoded).toBeGreaterThanOrEqual(CHUNKS - BEFORE);
    // What was decoded ahead of the reader is lost.
    expect(decoded).toBeLessThanOrEqual(CHUNKS - BEFORE + 2);
  },
);

it('goes on reading for a region, in which the points outside count too', async () => {
  const spec: DistanceSpec = { ...SPEC, region: { min: [2, 2, -1], max: [9, 9, 4] } };
  const whole = await valuesOf(await (await openService({ engine: 'cpu' })).submit(spec));
  const { database, id } = await interrupt('pause', spec);
  const { decoded } = await resume(database, id, whole);
  expect(decoded).toBeLessThanOrEqual(CHUNKS - BEFORE + 2);
});

it('saves a read while it goes on, and drops that when the job is cancelled', async () => {
  const database = freshDatabase();
  const { service, spy } = await openSpied({ database }, { hurry: 1000, holdDecoding: BEFORE });
  const job = await service.submit(SPEC);
  await infoWhen(job, ({ savedFraction }) => savedFraction > 0);
  const { keys } = await openRaw(database);
  expect(await keys(job.id, 'reading')).not.toEqual([]);
  const cancelling = job.cancel();
  await spy.until('aborted cancelled');
  spy.release();
  await cancelling;
  expect(await keys(job.id, 'reading')).toEqual([]);
  await job.retry();
  expect(await bitsOff(job, await unbrokenValues())).toBe(0);
});

it('reads the scan again when the saved sites are damaged', async () => {
  const { database, id } = await interrupt('pause');
  await damage(database, id, 'reading');
  const { decoded, warnings } = await resume(database, id);
  expect(warnings).toEqual([expect.stringContaining('saved progress was damaged')]);
  expect(decoded).toBeGreaterThanOrEqual(CHUNKS);
});
