import type { PointInput } from '../core/cloud.ts';
import type { Engines } from './engines.ts';
import type { JobContext } from '../jobs/context.ts';
import { MemoryCheckpoints } from '../core/solver/memory-checkpoints.ts';
import { loadLazWasm } from './files/input-files.ts';
import { temporaryStore } from './files/unpacked-files.ts';
import type { Terminal } from './terminal.ts';

/** The share of the progress bar that the job takes. Writing its result takes the rest. */
export const JOB_END = 0.9;

/** For a job that runs once, to its end or the process's. Its field is left in `checkpoints`. It covers the part of the work from `start` to `end`. */
export function createJobContext(
  engines: Engines,
  points: PointInput[],
  terminal: Terminal,
  [start, end]: [number, number] = [0, 1],
): JobContext {
  return {
    ...engines,
    checkpoints: new MemoryCheckpoints(),
    signal: new AbortController().signal,
    willResume: () => false,
    firstCheckpointAfter: Infinity,
    points: () => points,
    scanStore: temporaryStore(),
    loadLazWasm,
    progress: (phase, fraction) => terminal.progress(phase, JOB_END * (start + (end - start) * fraction)),
    warn: (message) => terminal.warn(message),
    show: () => () => undefined,
  };
}
