import { describe, expect, it } from 'vitest';
import { createService, type DistanceSpec, type TravelTimeSpec } from '../../src/index.ts';
import { bumpyShell } from '../support/clouds.ts';
import { bitsOff, valuesOf } from '../support/long-job.ts';
import { faultyWorker, freshDatabase, openService, openSpy } from '../support/service.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../support/speed-maps.ts';

// Every grid has more than 1024 bricks, and the cloud is dense enough to be thinned.
const DISTANCE = { kind: 'distance', points: bumpyShell(120_000), resolution: 104 } as const;
const SPECS = {
  'nearest-point': DISTANCE,
  godunov: { ...DISTANCE, update: 'godunov' },
  exact: { ...DISTANCE, update: 'exact' },
  'travel-time': {
    kind: 'travel-time',
    speed: speedVolume(unitGrid(88, 88, 88), SPEED_MAPS.waves(88)),
    sources: [[40, 40, 40]],
  },
} satisfies Record<string, DistanceSpec | TravelTimeSpec>;
type Method = keyof typeof SPECS;
const METHODS = Object.keys(SPECS) as Method[];

async function open(threads: number, faults: Record<string, string | number> = {}) {
  const spy = openSpy();
  const workerUrl = faultyWorker({ spy: spy.name, ...faults });
  const service = await openService({ engine: 'cpu', threads, workerUrl });
  return {
    spy,
    service,
    submit: (method: Method) => service.submit<'distance' | 'travel-time'>(SPECS[method]),
  };
}

/** A service whose helpers are ready, after a job that starts them but ends before they can take a task. */
async function openReady(threads: number, faults?: Record<string, string | number>) {
  const opened = await open(threads, { holdHelpers: 1, ...faults });
  await (await opened.submit('travel-time')).result();
  opened.spy.release();
  await Promise.all([opened.spy.until('released'), opened.spy.until('ready', threads)]);
  return opened;
}

let alone: Promise<Record<Method, Float32Array>> | undefined;

async function solveAlone() {
  const { spy, submit } = await open(1);
  const fields = {} as Record<Method, Float32Array>;
  for (const method of METHODS) fields[method] = await valuesOf(await submit(method));
  expect(spy.heard).toContain('put schedule');
  expect(spy.heard).not.toContain('spawned');
  return fields;
}

const onOneThread = () => (alone ??= solveAlone());

describe.each([true, false])('with shared memory: %s', (isShared) => {
  it.each([2, 3])('%i threads give the bits of one, by every method', async (threads) => {
    expect(crossOriginIsolated).toBe(true);
    const expected = await onOneThread();
    const { spy, submit } = await openReady(threads, isShared ? {} : { noIsolation: 1 });
    for (const method of METHODS) {
      spy.heard.length = 0;
      expect(await bitsOff(await submit(method), expected[method]), method).toBe(0);
      await spy.until('put schedule');
      const assists = isShared && method !== 'exact';
      const tasks = [
        'did encode-page',
        ...(assists ? ['did assist'] : []),
        ...(method === 'exact' ? ['did exact-box'] : method === 'travel-time' ? [] : ['did thin']),
        ...(assists ? ['shared bricks'] : []),
      ];
      expect(new Set(spy.heard.filter((news) => !news.startsWith('put'))), method).toEqual(new Set(tasks));
    }
  });
});

it.each([
  ['helperCloses', 'assist', 'godunov'],
  ['helperThrows', 'assist', 'travel-time'],
  ['helperCloses', 'exact-box', 'exact'],
  ['helperThrows', 'thin', 'nearest-point'],
  ['helperCloses', 'encode-page', 'travel-time'],
] as const)(
  'when %s in the task %s, it is replaced and the bits are the same',
  async (fault, task, method) => {
    const expected = await onOneThread();
    const { spy, submit } = await openReady(2, { [fault]: task });
    const job = await submit(method);
    expect(await bitsOff(job, expected[method])).toBe(0);
    expect((await job.info()).warnings).toEqual([]);
    await spy.until('ready', 3);
    expect(spy.count('died')).toBe(1);
    expect(spy.count('spawned')).toBe(3);
  },
);

it.each(['refused', 'missing'])('where helpers are %s, jobs run on one thread', async (noHelpers) => {
  const expected = await onOneThread();
  const { spy, submit } = await open(2, { noHelpers });
  for (const method of ['nearest-point', 'exact'] as const)
    expect(await bitsOff(await submit(method), expected[method])).toBe(0);
  expect(spy.heard).not.toContain('ready');
});

it.each([0, -1, 1.5, 65, NaN, '2', null])('refuses `threads: %s`', async (threads) => {
  await expect(
    createService({ database: freshDatabase(), threads: threads as number }),
  ).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringContaining('threads'),
  });
});
