import type { JobKind, JobOptions, JobReturn } from '../core/job/kinds.ts';
import { runBenchmark } from './benchmark.ts';
import type { HostContext, JobContext } from './context.ts';
import { runDeviceCheck } from './device-check.ts';
import { runDistance } from './distance/run.ts';
import { runHeadroom } from './ground/headroom.ts';
import { runVehicleRoute } from './ground/vehicle-route.ts';
import { runMesh } from './mesh/run.ts';
import { runRoute } from './route/run.ts';
import { runTravelTime } from './travel-time/run.ts';

type Runners = {
  [Kind in JobKind]: (options: JobOptions<Kind>, host: HostContext) => Promise<JobReturn<Kind>>;
};

async function withEngine(host: HostContext): Promise<JobContext> {
  return { ...host, engine: await host.chooseEngine() };
}

const RUNNERS: Runners = {
  distance: async (options, host) => runDistance(options, await withEngine(host)),
  'travel-time': async (options, host) => runTravelTime(options, await withEngine(host)),
  async route({ vehicle, ...options }, host) {
    const source = await host.sourceScan(options.field);
    return vehicle
      ? runVehicleRoute({ ...options, vehicle }, source, host)
      : runRoute(options, source, await withEngine(host));
  },
  headroom: async (options, host) => runHeadroom(options, await host.sourceScan(options.field), host),
  mesh: async (options, host) =>
    runMesh(options, await host.sourceField(options.field), await withEngine(host)),
  'device-check': async (options, host) => runDeviceCheck(options, await host.deviceUnderTest(), host),
  benchmark: (_, host) => runBenchmark(host),
};

/** Runs a job of any kind. A field is left in the job's checkpoints; any other result is returned. */
export function runKind<Kind extends JobKind>(
  options: JobOptions<Kind>,
  host: HostContext,
): Promise<JobReturn<Kind>> {
  return RUNNERS[options.kind](options, host);
}
