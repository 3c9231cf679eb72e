import type { BenchmarkResult } from './benchmark.ts';
import type { DeviceCheckOptions, DeviceReport } from '../device/verdict.ts';
import type { MeshData, MeshOptions } from '../mesh/mesh.ts';
import type { HeadroomMap, HeadroomOptions } from './headroom.ts';
import type { RouteData, RouteOptions } from './route.ts';
import type { BareVolume, CommonOptions, DistanceOptions, FieldSource, TravelTimeOptions } from './spec.ts';

/**
 * Every kind of job: its options, and the plain data that it returns (`void` if its result is a field).
 * The compiler then asks for its rules in check-spec.ts, and for its runner in jobs/run-kind.ts.
 */
interface JobKinds {
  distance: { options: CommonOptions & DistanceOptions; data: void };
  'travel-time': { options: CommonOptions & TravelTimeOptions & BareVolume; data: void };
  route: { options: CommonOptions & FieldSource & RouteOptions; data: RouteData };
  headroom: { options: Pick<CommonOptions, 'name'> & FieldSource & HeadroomOptions; data: HeadroomMap };
  mesh: { options: CommonOptions & FieldSource & MeshOptions; data: MeshData };
  'device-check': { options: Pick<CommonOptions, 'name'> & DeviceCheckOptions; data: DeviceReport };
  benchmark: { options: Pick<CommonOptions, 'name'>; data: BenchmarkResult };
}

export type JobKind = keyof JobKinds;

/** A job's spec without its input: plain data, as it is stored. */
export type JobOptions<Kind extends JobKind = JobKind> = {
  [Each in Kind]: { kind: Each } & JobKinds[Each]['options'];
}[Kind];

/** What a kind's runner returns. */
export type JobReturn<Kind extends JobKind = JobKind> = JobKinds[Kind]['data'];

/** A result that is not a field. */
export type ResultData = Exclude<JobReturn, void>;
