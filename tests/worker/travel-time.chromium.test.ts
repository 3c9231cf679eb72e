import { expect, it } from 'vitest';
import { differingBits } from '../support/oracles.ts';
import { catchable, pauseWhileSolving } from '../support/long-job.ts';
import { openService } from '../support/service.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../support/speed-maps.ts';

it.each(['cpu', 'webgpu'] as const)(
  'takes an array, pauses and resumes to the same bits, and reads its own export, on %s',
  async (engine) => {
    const service = await openService(catchable(engine, engine === 'cpu' ? { hurry: 10 } : {}));
    const spec = {
      kind: 'travel-time',
      speed: speedVolume(unitGrid(1200, 24, 24), SPEED_MAPS.random(24)),
      sources: [[0, 0, 0]] as [number, number, number][],
    } as const;
    const [whole, job] = [await (await service.submit(spec)).result(), await service.submit(spec)];
    expect((await pauseWhileSolving(job)).savedFraction).toBeGreaterThan(0.2);
    await job.resume();
    expect(differingBits(await (await job.result()).values(), await whole.values())).toBe(0);

    const walled = speedVolume(
      { size: [5, 1, 1], origin: [7, 0, 0], spacing: [-2, 1, 1] },
      (x) => [4, 4, 4, 0, 4][x],
    );
    const line = await (
      await service.submit({ kind: 'travel-time', speed: walled, sources: [[7, 0, 0]] })
    ).result();
    expect([...(await line.values())]).toEqual([0, 0.5, 1, Infinity, Infinity]);
    expect([...(await line.sample([6, 0, 0, 3, 0, 0, 2, 0, 0, 8, 0, 0]))]).toEqual([0.25, 1, Infinity, NaN]);
    const again = await service.submit({
      kind: 'travel-time',
      speed: await line.export('nrrd', { gzip: true }),
      sources: [[5, 0, 0]],
    });
    await expect(again.result()).rejects.toMatchObject({
      message: expect.stringContaining('node (3, 0, 0) is Infinity'),
    });
    await expect(service.submit({ ...spec, sources: [] })).rejects.toMatchObject({
      code: 'invalid-argument',
    });
  },
);
