import { openDB } from 'idb';
import { expect, it } from 'vitest';
import type { Field } from '../../src/index.ts';
import type { JobRecord, ScanRecord } from '../../src/storage/schema.ts';
import { bitsOff, catchable, LONG, pauseWhileSolving, valuesOf } from '../support/long-job.ts';
import { freshDatabase, openRaw, openService } from '../support/service.ts';
import { expectEmpty } from './scan-files.ts';

/** Copies a database whose jobs share no scan into the stores and records of version 1. */
async function asVersion1(from: string) {
  const { db } = await openRaw(from);
  const name = freshDatabase();
  const old = await openDB(name, 1, {
    upgrade(created) {
      created.createObjectStore('jobs', { keyPath: 'id' });
      created.createObjectStore('chunks');
      created.createObjectStore('devices');
    },
  });
  for (const { scan, ...job } of (await db.getAll('jobs')) as JobRecord[]) {
    delete job.scanBytes;
    await old.put('jobs', { ...job, inputs: ((await db.get('scans', scan!)) as ScanRecord).inputs });
  }
  for (const key of await db.getAllKeys('chunks')) await old.put('chunks', await db.get('chunks', key), key);
  old.close();
  return name;
}

it('makes scans of the inputs of a finished, a half-done and a cancelled job of version 1', async () => {
  const source = freshDatabase();
  const before = await openService({ database: source, ...catchable('cpu') });
  const [done, half, cancelled] = [
    await before.submit(LONG),
    await before.submit(LONG),
    await before.submit(LONG),
  ];
  await cancelled.cancel();
  expect((await pauseWhileSolving(half)).savedFraction).toBeGreaterThan(0);
  const expected = await valuesOf(done);
  const listed = await before.jobs();
  expect(listed.map(({ state }) => state)).toEqual(['done', 'paused', 'cancelled']);
  await before.close();

  const database = await asVersion1(source);
  const service = await openService({ database, engine: 'cpu' });
  expect(await service.jobs()).toEqual(listed);
  await (await service.job(half.id)).resume();
  await (await service.job(cancelled.id)).retry();
  for (const { id } of listed) {
    const job = await service.job<Field>(id);
    expect(await bitsOff(job, expected)).toBe(0);
    expect((await job.info()).warnings).toEqual([]);
    const heir = await service.submit({ ...LONG, points: { job: id } });
    await job.remove();
    expect(await bitsOff(heir, expected)).toBe(0);
    await heir.remove();
  }
  await expectEmpty(database);
});
