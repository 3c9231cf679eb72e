import { expect, it } from 'vitest';
import { bitsOff, SHORT, valuesOf } from '../support/long-job.ts';
import { freshDatabase, openRaw, openService } from '../support/service.ts';
import { speedVolume, unitGrid } from '../support/speed-maps.ts';
import { CHUNK_POINTS, damage, expectEmpty, lasStrip, openSpied } from './scan-files.ts';

/** Two stored chunks, and four to decode. */
const FILE = lasStrip(4 * CHUNK_POINTS);
const SPEC = { kind: 'distance', points: FILE, resolution: 24 } as const;
const on = ({ id }: { id: string }) => ({ ...SPEC, points: { job: id } });

it('stores a scan once, and frees it with the last job that uses it', async () => {
  const database = freshDatabase();
  const service = await openService({ database, engine: 'cpu' });
  const { db, keys } = await openRaw(database);
  const first = await service.submit(SPEC);
  const expected = await valuesOf(first);
  const second = await service.submit(on(first));
  expect(await bitsOff(second, expected)).toBe(0);
  expect(await keys(second.id, 'input-0')).toEqual([]);
  expect(await db.getAllKeys('scans')).toEqual([first.id]);
  expect(await db.count('surveys')).toBe(1);
  const { storedBytes, name } = await second.info();
  expect(name).toBe('strip.las');
  expect(storedBytes).toBeLessThan(FILE.size / 10);

  await first.remove();
  expect((await keys(first.id)).map(([, part]) => part)).toEqual(['input-0', 'input-0']);
  expect((await second.info()).storedBytes).toBe(storedBytes + FILE.size);
  await service.close();

  const later = await openService({ database, engine: 'cpu' });
  const third = await later.submit(on(second));
  await (await later.job(second.id)).remove();
  expect(await bitsOff(third, expected)).toBe(0);
  await third.remove();
  await expectEmpty(database);
});

it('refuses the points of an unknown job, and of a job that has none', async () => {
  const service = await openService({ engine: 'cpu' });
  await expect(service.submit(on({ id: 'unknown' }))).rejects.toMatchObject({ code: 'job-not-found' });
  const speed = speedVolume(unitGrid(4, 4, 4), () => 1);
  const travel = await service.submit({ kind: 'travel-time', speed, sources: [[0, 0, 0]] });
  await expect(service.submit(on(travel))).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringContaining('has no points'),
  });
  expect((await service.jobs()).map(({ id }) => id)).toEqual([travel.id]);
});

it('unpacks a gzipped file once for two jobs', async () => {
  const database = freshDatabase();
  const { service, spy } = await openSpied({ database });
  const plain = lasStrip(10_000);
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream('gzip'))).blob();
  const first = await service.submit({ ...SPEC, points: new File([packed], 'strip.las.gz') });
  const jobs = [first, await service.submit(on(first)), await service.submit({ ...SPEC, points: plain })];
  const expected = await valuesOf(jobs[2]);
  for (const job of jobs) expect(await bitsOff(job, expected)).toBe(0);
  await spy.until('put schedule', 3);
  expect(spy.count('unpacked')).toBe(1);
  for (const job of jobs) await job.remove();
  await expectEmpty(database);
});

it('stores a file as buffers where IndexedDB refuses blobs', async () => {
  const expected = await valuesOf(await (await openService({ engine: 'cpu' })).submit(SPEC));
  const { service, spy } = await openSpied({}, { noBlobs: 1 });
  const first = await service.submit(SPEC);
  await spy.until('refused blob');
  expect(await bitsOff(first, expected)).toBe(0);
  expect(await bitsOff(await service.submit(on(first)), expected)).toBe(0);
});

it('makes a damaged survey again, and reports a damaged input', async () => {
  const database = freshDatabase();
  const service = await openService({ database, engine: 'cpu' });
  const first = await service.submit(SPEC);
  const expected = await valuesOf(first);
  const { db } = await openRaw(database);
  const [key] = await db.getAllKeys('surveys');
  const survey = (await db.get('surveys', key)) as { text: string };
  await db.put('surveys', { ...survey, text: survey.text.replaceAll('7', '3') }, key);
  expect(await bitsOff(await service.submit(on(first)), expected)).toBe(0);
  expect(await db.get('surveys', key)).toEqual(survey);

  await damage(database, first.id, 'input-0');
  await expect((await service.submit(on(first))).result()).rejects.toMatchObject({ code: 'storage-damaged' });
  expect(await bitsOff(first, expected)).toBe(0);
});

it('reads only the job that changes, in its own tab and in another', async () => {
  const database = freshDatabase();
  // Making the database runs the migration, which reads every job.
  await (await openService({ database, engine: 'cpu' })).close();
  const tabs = [await openSpied({ database }), await openSpied({ database })];
  const { service } = tabs[0];
  const job = await service.submit(SHORT);
  await job.result();
  await (await service.submit(on(job))).result();
  await job.remove();
  // Starting and listing each read every job.
  for (const { service: tab, spy } of tabs) {
    expect(await tab.jobs()).toHaveLength(1);
    await spy.until('getAll jobs', 2);
  }
  for (const { service: tab, spy } of tabs) {
    await tab.close();
    await spy.until('aborted closed');
    expect(spy.count('getAll jobs')).toBe(2);
  }
});
