import type { JobKind, JobOptions, JobReturn } from '../core/job-kinds.ts';
import { runBenchmark } from './benchmark.ts';
import type { HostContext } from './context.ts';
import { runDistance } from './distance.ts';
import { runTravelTime } from './travel-time.ts';

type Runners = {
  [Kind in JobKind]: (options: JobOptions<Kind>, host: HostContext) => Promise<JobReturn<Kind>>;
};

const RUNNERS: Runners = {
  distance: async (options, host) => runDistance(options, { ...host, engine: await host.chooseEngine() }),
  'travel-time': async (options, host) =>
    runTravelTime(options, { ...host, engine: await host.chooseEngine() }),
  benchmark: (_, host) => runBenchmark(host),
};

/** Runs a job of any kind. A field is left in the job's checkpoints; any other result is returned. */
export function runKind<Kind extends JobKind>(
  options: JobOptions<Kind>,
  host: HostContext,
): Promise<JobReturn<Kind>> {
  return RUNNERS[options.kind](options, host);
}
