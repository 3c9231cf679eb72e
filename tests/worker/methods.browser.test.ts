import { expect, it } from 'vitest';
import type { Box, DistanceSpec, TravelTimeSpec } from '../../src/index.ts';
import { bumpyShell, UTM } from '../support/clouds.ts';
import { bitsOff, valuesOf } from '../support/long-job.ts';
import { nearestPointErrors } from '../support/oracles.ts';
import { faultyWorker, freshDatabase, infoWhen, openService, openSpy } from '../support/service.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../support/speed-maps.ts';

it('an exact job gives the same bits when paused and resumed, in a new service too', async () => {
  const points = bumpyShell(40_000, UTM);
  const spec: DistanceSpec = { kind: 'distance', points, resolution: 180, update: 'exact' };
  const database = freshDatabase();
  const first = await openService({ database, workerUrl: faultyWorker({ hurry: 5, dawdle: 10 }) });
  const whole = await (await first.submit(spec)).result();
  const expected = await whole.values();
  expect(nearestPointErrors(whole.grid, expected, points.positions, 4999).max).toBeLessThanOrEqual(0.001);

  const job = await first.submit(spec);
  let saved = 0.25;
  for (const resumes of [true, false]) {
    await infoWhen(job, ({ state, fraction }) => state === 'running' && fraction > saved);
    await job.pause();
    const paused = await job.info();
    expect(paused).toMatchObject({ state: 'paused', engine: 'cpu' });
    expect(paused.savedFraction).toBeGreaterThan(saved);
    saved = paused.savedFraction;
    if (resumes) await job.resume();
  }
  expect(saved).toBeLessThan(0.95);
  await first.close();

  const again = await (await openService({ database })).job(job.id);
  await again.resume();
  expect(await bitsOff(again, expected)).toBe(0);
  expect((await again.info()).warnings).toEqual([]);
});

it.each([
  ['cpu', { hurry: 2, dawdle: 20 }],
  // No checkpoint comes due, to take the pages that would be staged.
  ['webgpu', { hurry: 0.01 }],
] as const)('travel times with staged pages resume to the same bits, on %s', async (engine, faults) => {
  const spec: TravelTimeSpec = {
    kind: 'travel-time',
    // Pages follow z, so those behind the front settle.
    speed: speedVolume(unitGrid(24, 24, 2400), SPEED_MAPS.waves(24)),
    sources: [[0, 0, 0]],
  };
  const spy = openSpy();
  const service = await openService({ engine, workerUrl: faultyWorker({ spy: spy.name, ...faults }) });
  const job = await service.submit(spec);
  await spy.until('put staged pages');
  await job.pause();
  const { state, savedFraction } = await job.info();
  expect(state).toBe('paused');
  expect(savedFraction).toBeGreaterThan(0.4);
  expect(savedFraction).toBeLessThan(0.95);
  const expected = await valuesOf(await service.submit(spec));
  await job.resume();
  expect(await bitsOff(job, expected)).toBe(0);
  expect((await job.info()).warnings).toEqual([]);
});

it('a region on WebGPU counts the points outside it', async () => {
  const points = bumpyShell(4000, UTM);
  const region: Box = {
    min: [UTM[0] + 1, UTM[1] - 1, UTM[2] - 1],
    max: [UTM[0] + 6, UTM[1] + 2, UTM[2] + 1],
  };
  const job = await (await openService()).submit({ kind: 'distance', points, region, resolution: 48 });
  const field = await job.result();
  expect(nearestPointErrors(field.grid, await field.values(), points.positions).max).toBeLessThanOrEqual(
    0.35,
  );
  expect(await job.info()).toMatchObject({ engine: 'webgpu', warnings: [] });
});
