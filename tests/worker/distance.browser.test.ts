import { describe, expect, it } from 'vitest';
import { IsofrontError, type JobInfo } from '../../src/index.ts';
import { bumpyShell, scattered, UTM } from '../support/clouds.ts';
import { differingBits, godunovOracle, nodePosition, relativeError } from '../support/oracles.ts';
import { faultyWorker, freshDatabase, infoWhen, openService } from '../support/service.ts';

const SMALL = { kind: 'distance', points: bumpyShell(200), resolution: 20 } as const;

function asText(positions: Float64Array): File {
  const rows = Array.from({ length: positions.length / 3 }, (_, i) =>
    positions.subarray(3 * i, 3 * i + 3).join(' '),
  );
  return new File([rows.join('\n')], 'shell.xyz');
}

describe('a whole job', () => {
  it.each([
    ['software', undefined],
    ['hardware', faultyWorker({ hardware: 1 })],
  ])('goes from a file to NRRD with the kernel shape for %s', async (_, workerUrl) => {
    const service = await openService({ workerUrl });
    const { positions } = bumpyShell(500, UTM);
    const job = await service.submit({
      kind: 'distance',
      points: asText(positions),
      resolution: 37,
      update: 'godunov',
    });
    const seen: JobInfo[] = [];
    job.watch((info) => seen.push(info));
    const field = await job.result();
    const values = await field.values();

    expect(relativeError(values, godunovOracle(field.grid, positions))).toBeLessThanOrEqual(1e-4);
    expect(seen.at(-1)).toMatchObject({
      name: 'shell.xyz',
      engine: 'webgpu',
      state: 'done',
      fraction: 1,
      savedFraction: 1,
    });
    expect(seen.map(({ phase }) => phase)).toEqual(
      expect.arrayContaining(['seed', 'update', 'store', 'done']),
    );
    expect(seen.map(({ fraction }) => fraction)).toEqual(
      seen.map(({ fraction }) => fraction).sort((a, b) => a - b),
    );

    const nrrd = await field.export('nrrd');
    expect(await nrrd.slice(0, 600).text()).toContain(`space origin: (${field.grid.origin.join(',')})`);
    expect(differingBits(new Float32Array(await nrrd.slice(-values.byteLength).arrayBuffer()), values)).toBe(
      0,
    );
  });

  it('samples between nodes, on the last node and outside', async () => {
    const field = await (
      await (await openService()).submit({ ...SMALL, points: bumpyShell(200, UTM) })
    ).result();
    const values = await field.values();
    const [a, b] = [7, 8].map((node) => nodePosition(field.grid, node));
    const between = a.map((at, axis) => 0.75 * at + 0.25 * b[axis]);
    const samples = await field.sample([
      ...between,
      ...nodePosition(field.grid, values.length - 1),
      0,
      0,
      0,
      NaN,
      UTM[1],
      UTM[2],
    ]);
    expect(samples[0]).toBeCloseTo(0.75 * values[7] + 0.25 * values[8], 5);
    expect([...samples.subarray(1)]).toEqual([values.at(-1), NaN, NaN]);
    await expect(field.sample([1, 2])).rejects.toMatchObject({ code: 'invalid-argument' });
  });

  it("leaves the caller's arrays alone, and takes views of larger ones", async () => {
    const positions = Float32Array.of(9, 9, 9, 0, 0, 0, 1, 2, 3).subarray(3);
    const info = await (
      await openService()
    ).inspect({ positions, colors: Uint8Array.of(10, 20, 30, 255, 30, 40, 50, 255) });
    expect(info).toMatchObject({ points: 2, max: [1, 2, 3], meanColor: [20, 30, 40] });
    expect([...positions]).toEqual([0, 0, 0, 1, 2, 3]);
  });

  it('counts the points outside its bounds in a warning', async () => {
    const points = { positions: Float64Array.of(0, 0, 0, 1.5, 0, 0, 9, 9, 9) };
    const job = await (
      await openService()
    ).submit({ kind: 'distance', points, voxelSize: 0.25, bounds: { min: [-1, -1, -1], max: [1, 1, 1] } });
    expect([...(await (await job.result()).sample([1, 0, 0]))]).toEqual([1]);
    expect((await job.info()).warnings).toEqual([expect.stringContaining('2 of 3 points')]);
  });
});

describe('the queue', () => {
  it('runs jobs in the order of submission, one at a time', async () => {
    const service = await openService();
    const running: string[] = [];
    service.watch((jobs) =>
      running.push(
        jobs
          .filter(({ state }) => state === 'running')
          .map(({ name }) => name)
          .join(),
      ),
    );
    const clouds = { a: scattered(100_000, [1, 1, 1]), b: SMALL.points, c: SMALL.points };
    const jobs = await Promise.all(
      Object.entries(clouds).map(([name, points]) => service.submit({ ...SMALL, name, points })),
    );
    await Promise.all(jobs.map((job) => job.result()));
    expect([...new Set(running.filter(Boolean))]).toEqual(['a', 'b', 'c']);
  });

  it('cancels a running and a waiting job, and goes on', async () => {
    const service = await openService();
    const long = await service.submit({ ...SMALL, resolution: 200 });
    const [waiting, last] = [await service.submit(SMALL), await service.submit(SMALL)];
    await waiting.cancel();
    await infoWhen(long, ({ phase }) => phase === 'update');
    await long.cancel();
    await expect(long.result()).rejects.toMatchObject({ code: 'cancelled' });
    await last.result();
    expect((await service.jobs()).map(({ state }) => state)).toEqual(['cancelled', 'cancelled', 'done']);
  });

  it('hands results and waiting jobs to the next service', async () => {
    const database = freshDatabase();
    const first = await openService({ database });
    const done = await first.submit(SMALL);
    const values = await (await done.result()).values();
    const waiting = await first.submit(SMALL);
    await first.close();
    await expect(done.info()).rejects.toMatchObject({ code: 'closed' });

    const second = await openService({ database });
    for (const { id } of [done, waiting]) {
      expect(differingBits(await (await (await second.job(id)).result()).values(), values)).toBe(0);
    }
  });

  it('fails the job on a GPU error, and runs the next', async () => {
    const service = await openService({ workerUrl: faultyWorker({ badDispatch: 3 }) });
    const [broken, next] = [await service.submit(SMALL), await service.submit(SMALL)];
    await expect(broken.result()).rejects.toMatchObject({ code: 'gpu-error' });
    expect((await next.result()).grid.size[0]).toBe(20);
  });
});

describe('errors', () => {
  it.each([
    ['empty-input', new File([], 'empty.las')],
    ['unknown-format', new File(['Dear surveyor,\nthe scan is attached.\n'], 'letter.xyz')],
    ['empty-input', { positions: Float64Array.of(NaN, 0, 0) }],
  ])('cross the worker boundary with the code %s', async (code, points) => {
    const service = await openService();
    await expect(service.inspect(points)).rejects.toMatchObject({ code });
    const job = await service.submit({ kind: 'distance', points });
    await expect(job.result()).rejects.toBeInstanceOf(IsofrontError);
    expect(await job.info()).toMatchObject({ state: 'failed', error: { code } });
  });

  it('name the largest resolution that fits the device', async () => {
    const job = await (await openService()).submit({ ...SMALL, resolution: 5000 });
    const message = expect.stringMatching(/largest resolution that fits is \d{3,4}\b/);
    await expect(job.result()).rejects.toMatchObject({ code: 'grid-too-large', message });
  });

  it('tell of an unknown job, and of a worker that does not load', async () => {
    await expect((await openService()).job('nothing')).rejects.toMatchObject({ code: 'job-not-found' });
    await expect(openService({ workerUrl: new URL('/nothing.js', location.href) })).rejects.toMatchObject({
      code: 'worker-failed',
    });
  });
});
