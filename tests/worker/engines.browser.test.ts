import { expect, onTestFinished, test, vi } from 'vitest';
import type { Service, ViewInfo } from '../../src/index.ts';
import { bumpyShell, UTM } from '../support/clouds.ts';
import { relativeError } from '../support/oracles.ts';
import { faultyWorker, infoWhen, openUntestedService } from '../support/service.ts';

const SIDE = 64;

/** Follows a job on a new canvas. */
async function follow(service: Service, id: string) {
  const canvas = document.createElement('canvas');
  canvas.style.width = canvas.style.height = `${SIDE}px`;
  document.body.append(canvas);
  onTestFinished(() => canvas.remove());
  const view = await service.view(canvas);
  const seen: ViewInfo[] = [];
  view.watch((info) => seen.push(info));
  // Far from the points, so that the picture depends on what the solve wrote last.
  await view.set({ offset: 0.9 });
  await view.show(id);
  const finalPixels = () =>
    vi.waitFor(() => {
      expect(seen.at(-1)?.picture).toBe('final');
      const context = new OffscreenCanvas(SIDE, SIDE).getContext('2d')!;
      context.drawImage(canvas, 0, 0, SIDE, SIDE);
      const pixels = [...context.getImageData(0, 0, SIDE, SIDE).data];
      expect(pixels.filter((byte, at) => at % 4 === 3 && byte > 0).length).toBeGreaterThan(SIDE ** 2 / 10);
      return pixels;
    }, 30_000);
  return { view, seen, finalPixels };
}

test('the engines agree to 1e-4 of the largest value for godunov', async () => {
  const service = await openUntestedService();
  const spec = { kind: 'distance', points: bumpyShell(800, UTM), resolution: 45, update: 'godunov' } as const;
  const values: Float32Array[] = [];
  for (const engine of ['cpu', 'webgpu'] as const) {
    const job = await service.submit({ ...spec, engine });
    values.push(await (await job.result()).values());
    expect((await job.info()).engine).toBe(engine);
  }
  expect(relativeError(values[0], values[1])).toBeLessThanOrEqual(1e-4);
});

test('a CPU solve is drawn while it runs, and ends in the picture of its stored field', async () => {
  // At full speed the solve can end before a software adapter has drawn once.
  const service = await openUntestedService({ engine: 'cpu', workerUrl: faultyWorker({ dawdle: 200 }) });
  const spec = { kind: 'distance', points: bumpyShell(3000) } as const;
  // The view compiles its shaders on a first job, which would otherwise outlast the solve.
  const live = await follow(service, (await service.submit({ ...spec, resolution: 24 })).id);
  await live.finalPixels();

  const job = await service.submit({ ...spec, resolution: 224 });
  let phase = '';
  job.watch((info) => (phase = info.phase));
  const drawnIn: string[] = [];
  live.view.watch(({ jobId, picture }) => jobId === job.id && picture === 'draft' && drawnIn.push(phase));
  await live.view.show(job.id);
  await job.result();
  await vi.waitFor(() => expect(live.seen.at(-1)).toMatchObject({ jobId: job.id, picture: 'final' }), 30_000);
  expect(drawnIn[0]).toMatch(/^(update|remedy)$/);
  expect(live.seen.filter(({ error }) => error)).toEqual([]);

  // A frame reaches the page's canvas a little after the news of it.
  await new Promise((resolve) => setTimeout(resolve, 300));
  const mirrored = await live.finalPixels();
  await live.view.close();
  const stored = await follow(service, job.id);
  await vi.waitFor(async () => expect(await stored.finalPixels()).toEqual(mirrored), 10_000);
});

test('a benchmark takes no input or engine, and can be cancelled', async () => {
  const service = await openUntestedService();
  for (const extra of [{ points: bumpyShell(3) }, { engine: 'cpu' }])
    await expect(service.submit({ kind: 'benchmark', ...extra })).rejects.toMatchObject({
      code: 'invalid-argument',
    });
  const job = await service.submit({ kind: 'benchmark' });
  expect(await infoWhen(job, ({ phase }) => phase === 'measure')).toMatchObject({ name: 'benchmark' });
  await job.cancel();
  await expect(job.result()).rejects.toMatchObject({ code: 'cancelled' });
});
