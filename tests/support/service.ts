import { onTestFinished } from 'vitest';
import { createService, type Job, type JobInfo, type ServiceOptions } from '../../src/index.ts';

export function freshDatabase(): string {
  return `test-${crypto.randomUUID()}`;
}

/** A service on WebGPU with a database of its own, closed when the test ends. */
export async function openService(options: ServiceOptions = {}) {
  const service = await createService({ database: freshDatabase(), engine: 'webgpu', ...options });
  onTestFinished(() => service.close());
  return service;
}

/** The real worker, after `faults` have been planted in its globals: see faulty-worker.ts. */
export function faultyWorker(faults: Record<string, string | number>): URL {
  const url = new URL('/tests/support/faulty-worker.ts', location.href);
  url.hash = JSON.stringify(faults);
  return url;
}

/** The job's first state that passes a test. */
export function infoWhen(job: Job<unknown>, holds: (info: JobInfo) => boolean): Promise<JobInfo> {
  return new Promise((resolve) => {
    const stop = job.watch((info) => {
      if (!holds(info)) return;
      stop();
      resolve(info);
    });
  });
}
