import type { DistanceOptions } from '../../src/core/job/spec.ts';
import type { ScanName } from '../support/scans.ts';
import { describeAdapter } from './adapter.ts';
import type { ChunkTimes } from './chunk-timer.ts';
import { startService, timeJob, type TimedJob } from './jobs.ts';

/** Runs jobs on WebGPU in a worker that times its chunks. */
export async function timeChunks(
  scan: ScanName,
  jobs: DistanceOptions[],
): Promise<{ adapter: string; runs: (TimedJob & ChunkTimes)[] }> {
  await startService('webgpu', 'timed-worker.js');
  const channel = new BroadcastChannel('chunk times');
  const runs = [];
  for (const options of jobs) {
    const job = await timeJob(scan, options);
    const times = await new Promise<ChunkTimes | string>((resolve) => {
      channel.onmessage = ({ data }): void => resolve(data);
      channel.postMessage('report');
    });
    if (typeof times === 'string') throw new Error(times);
    runs.push({ ...job, ...times });
  }
  return { adapter: await describeAdapter(), runs };
}
