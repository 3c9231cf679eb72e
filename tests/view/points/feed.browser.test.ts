import { expect, it, onTestFinished, vi } from 'vitest';
import type { DistanceOptions } from '../../../src/core/job/spec.ts';
import type { Gpu } from '../../../src/gpu/device.ts';
import { runCommand } from '../../../src/worker/queue/commands.ts';
import { PointReading, type ShownPoints } from '../../../src/view/points/reading.ts';
import { openService } from '../../../src/worker/service.ts';
import { openCloud } from '../../../src/cloud/scan.ts';
import { blobSource } from '../../../src/formats/bytes/byte-source.ts';
import { downloadPoints, workerGpu } from '../../support/point-pictures.ts';
import { freshDatabase } from '../../support/service.ts';

const PATIENCE = { timeout: 20_000, interval: 10 };
const loadLazWasm = () => Promise.reject(new Error('No test here reads LAZ.'));

/** A sheet of `side` by `side` points as text. */
function sheet(side: number, line = (x: number, y: number) => `${x} ${y} ${(x + y) % 3}`): Blob {
  return new Blob(
    Array.from({ length: side * side }, (_, at) => `${line(at % side, Math.floor(at / side))}\n`),
  );
}

/** The worker's parts, in this thread. */
async function openWorker() {
  const settings = {
    database: freshDatabase(),
    engine: 'cpu' as const,
    wasmUrl: '',
    worker: 'test',
    departed: [],
  };
  const service = await openService(settings);
  await service.queue.start();
  onTestFinished(async () => {
    await service.queue.stop();
    service.jobStore.close();
    service.db.close();
  });
  const submit = (file: Blob, options: DistanceOptions = {}) =>
    service.intake.submit('job', { kind: 'distance', resolution: 16, ...options }, [{ file }]);
  const watch = () => {
    const [seen, errors]: [(ShownPoints | undefined)[], unknown[]] = [[], []];
    const stop = service.points.watch(
      'job',
      (points) => seen.push(points),
      (error) => errors.push(error),
    );
    onTestFinished(stop);
    const complete = async () => {
      await vi.waitFor(() => expect([seen.at(-1)?.reading, errors]).toEqual([false, []]), PATIENCE);
      return seen.at(-1)!;
    };
    return { seen, errors, stop, complete };
  };
  return { service, submit, watch };
}

it('shows the points that a job reads, within its bounds, and again from storage and after a loss', async () => {
  const { service, submit, watch } = await openWorker();
  const first = watch();
  await submit(sheet(30), { bounds: { min: [9.5, -1, -1], max: [19.5, 40, 5] } });
  const facts = { shown: 300, total: 300, extent: { min: [10, 0, 0], max: [19, 29, 2] } };
  const live = await first.complete();
  expect(live).toMatchObject(facts);
  expect(first.seen.some((points) => points?.reading)).toBe(true);
  const points = await downloadPoints(live.buffers);
  expect(new Set(points.map(({ position }) => position.join())).size).toBe(300);
  await service.results.summary('job');
  first.stop();

  const second = watch();
  const stored = await second.complete();
  expect(await downloadPoints(stored.buffers)).toEqual(points);
  stored.buffers.device.destroy();
  await vi.waitFor(() => expect(second.seen).toContain(undefined), PATIENCE);
  const again = await second.complete();
  expect(again.buffers.device).not.toBe(stored.buffers.device);
  expect(await downloadPoints(again.buffers)).toEqual(points);

  await runCommand(service, 'job', 'remove');
  await vi.waitFor(() => expect(second.seen.at(-1)).toBeUndefined(), PATIENCE);
});

it('shows a cloud in degrees only in the frame of its field', async () => {
  const { service, submit, watch } = await openWorker();
  const { seen, complete } = watch();
  await submit(sheet(20, (x, y) => `${24.9 + x * 1e-5} ${60.1 + y * 1e-5} ${(x + y) % 5}`));
  await complete();
  await service.results.summary('job');
  const { extent } = service.jobStore.record('job')!.field!.header;
  expect(seen.at(-1)!.unit).toBe('metre');
  for (const points of seen) {
    for (const end of ['min', 'max'] as const)
      expect(points?.extent[end]).toEqual(extent[end].map((part) => expect.closeTo(part, 3) as unknown));
  }
});

it('shows the points of a job whose grid is refused, and reports a file that cannot be read', async () => {
  const refused = await openWorker();
  const { complete } = refused.watch();
  await refused.submit(sheet(10), { resolution: undefined, voxelSize: 1e-4 });
  await expect(refused.service.results.summary('job')).rejects.toMatchObject({ code: 'grid-too-large' });
  expect((await complete()).total).toBe(100);

  const unreadable = await openWorker();
  const { errors } = unreadable.watch();
  await unreadable.submit(new Blob(['Dear surveyor,\nno points today.\n']));
  await vi.waitFor(() => expect(errors[0]).toMatchObject({ code: 'unknown-format' }), PATIENCE);
});

it('shows points before the file has ended, and thins a cloud over the budget evenly', async () => {
  const gpu: Gpu = await workerGpu();
  // Room for 64 batches of 128 points, each with its sphere.
  const limits = vi
    .spyOn(gpu.device.limits, 'maxStorageBufferBindingSize', 'get')
    .mockReturnValue(16 * 64 * 129);
  onTestFinished(() => limits.mockRestore());
  const seen: (ShownPoints | undefined)[] = [];
  const reading = new PointReading(Promise.resolve(gpu), undefined, {
    wanted: Promise.resolve(),
    show: (points) => seen.push(points),
    fail: (error) => expect.fail(String(error)),
  });
  const cloud = await openCloud([{ type: 'file', bytes: blobSource(sheet(200)) }], { loadLazWasm });
  reading.preview({ positions: Float64Array.of(0, 0, 0, 5, 0, 2) });
  await vi.waitFor(
    () => expect(seen).toMatchObject([{ shown: 2, reading: true, extent: { max: [5, 0, 2] } }]),
    PATIENCE,
  );

  await reading.begin(cloud.info);
  for await (const batch of cloud.batches()) reading.add(batch);
  reading.finish();
  await vi.waitFor(
    () => expect(seen.at(-1)).toMatchObject({ shown: 8192, total: 40_000, reading: false }),
    PATIENCE,
  );
  const squares = new Array<number>(16).fill(0);
  for (const { position } of await downloadPoints(seen.at(-1)!.buffers))
    squares[Math.floor(position[0] / 50) + 4 * Math.floor(position[1] / 50)]++;
  // Four standard deviations.
  for (const points of squares) expect(Math.abs(points - 512)).toBeLessThan(80);
});

it('takes the points from the passes of a job, and not from storage as well', async () => {
  const { service, submit, watch } = await openWorker();
  await service.queue.stop();
  await submit(sheet(10));
  // The job's part is played here, with other points than the stored ones.
  const tap = service.points.tap('job', { kind: 'distance', resolution: 16 });
  const { seen, complete } = watch();
  const cloud = await openCloud([{ type: 'file', bytes: blobSource(sheet(7)) }], {
    loadLazWasm,
    onPreview: (batch) => tap.preview(batch),
  });
  await vi.waitFor(() => expect(seen[0]).toMatchObject({ total: 49, reading: true }), PATIENCE);
  for await (const batch of tap.follow(cloud).batches()) expect(batch.positions).toHaveLength(3 * 49);
  tap.close();
  await complete();
  expect(new Set(seen.map((points) => points?.total))).toEqual(new Set([49]));
});
