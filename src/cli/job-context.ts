import type { PointInput } from '../core/cloud.ts';
import type { Engines } from './engines.ts';
import type { JobContext } from '../jobs/context.ts';
import { fallbackWarning } from '../jobs/fallback.ts';
import type { Engine } from '../core/solver/engine.ts';
import { MemoryCheckpoints } from '../core/solver/memory-checkpoints.ts';
import { loadLazWasm } from './files/input-files.ts';
import { temporaryStore } from './files/unpacked-files.ts';
import type { Terminal } from './terminal.ts';

/** The share of the progress bar that the job takes. Writing its result takes the rest. */
export const JOB_END = 0.9;

export interface CommandContext extends JobContext {
  /** Runs a job in this context, and again on the CPU if `auto` chose a GPU that lets it down. */
  attempt<Result>(job: () => Promise<Result>): Promise<Result>;
}

/** For a job that runs once, to its end or the process's. Its field is left in `checkpoints`. It covers the part of the work from `start` to `end`. */
export function createJobContext(
  engines: Engines,
  points: PointInput[],
  terminal: Terminal,
  [start, end]: [number, number] = [0, 1],
): CommandContext {
  const { cpu, threads } = engines;
  // A second attempt meets the input's warnings again.
  const said = new Set<string>();
  const warn = (message: string): void => {
    if (!said.has(message)) terminal.warn(message);
    said.add(message);
  };
  if (engines.warning) warn(engines.warning);
  engines.warning = undefined;
  return {
    get engine(): Engine {
      return engines.engine;
    },
    cpu,
    threads,
    async attempt(job) {
      try {
        return await job();
      } catch (error) {
        const { engine, mayFallBack } = engines;
        const warning = mayFallBack && engine !== cpu && fallbackWarning(error, engine, cpu);
        if (!warning) throw error;
        warn(warning);
        engines.engine = cpu;
        return job();
      }
    },
    checkpoints: new MemoryCheckpoints(),
    signal: new AbortController().signal,
    willResume: () => false,
    firstCheckpointAfter: Infinity,
    points: () => points,
    scanStore: temporaryStore(),
    loadLazWasm,
    progress: (phase, fraction) => terminal.progress(phase, JOB_END * (start + (end - start) * fraction)),
    warn,
    show: () => () => undefined,
  };
}
