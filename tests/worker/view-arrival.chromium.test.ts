import { expect, onTestFinished, test, vi } from 'vitest';
import type { ViewInfo } from '../../src/index.ts';
import { bumpyShell } from '../support/clouds.ts';
import { faultyWorker, openService } from '../support/service.ts';

// In memory no step waits for the event loop, so a view that kept asking would stop the worker.
test('a view takes a job that is still being stored, and reports one that does not exist', async () => {
  const service = await openService({ engine: 'cpu', workerUrl: faultyWorker({ noIndexedDb: 1 }) });
  const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 });
  document.body.append(canvas);
  onTestFinished(() => canvas.remove());
  const view = await service.view(canvas);
  let latest: ViewInfo | undefined;
  view.watch((info) => (latest = info));
  await view.show('unknown');
  await vi.waitFor(() => expect(latest?.error?.code).toBe('job-not-found'), 60_000);

  const stop = service.watch(([first]) => {
    if (!first) return;
    stop();
    void view.show(first.id);
  });
  const job = await service.submit({ kind: 'distance', points: bumpyShell(40_000), resolution: 16 });
  await vi.waitFor(() => expect(latest).toMatchObject({ jobId: job.id, picture: 'final' }), 60_000);
  expect(latest!.error).toBeUndefined();
});
