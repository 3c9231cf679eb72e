import type { DistanceOptions } from '../../src/core/job/spec.ts';
import { timeJob, watchJobs, type TimedJob } from './jobs.ts';

/** A job's solve, in seconds from its start. */
export interface CheckpointTimes extends TimedJob {
  solve: number;
  /** When each checkpoint was stored. The result is not one of them. */
  stored: number[];
}

/** Runs a job, and notes what `watch` shows of its solve. */
export async function timeCheckpoints(scan: string, options: DistanceOptions): Promise<CheckpointTimes> {
  let start: number | undefined;
  let solve: number | undefined;
  let saved = 0;
  const stored: number[] = [];
  const stop = watchJobs((jobs) => {
    const info = jobs.find(({ state }) => state === 'running');
    const now = performance.now() / 1000;
    if (info?.phase === 'update') start ??= now;
    if (!info || start === undefined || solve !== undefined) return;
    if (info.savedFraction > saved) stored.push(now - start);
    saved = info.savedFraction;
    if (info.phase === 'store') solve = now - start;
  });
  const job = await timeJob(scan, options).finally(stop);
  if (solve === undefined) throw new Error('The job did not show the phases "update" and "store".');
  return { ...job, solve, stored };
}
