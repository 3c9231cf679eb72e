import type { BenchmarkResult } from '../core/job/benchmark.ts';
import {
  checkChoice,
  checkOptions,
  checkPointOptions,
  checkText,
  checkThreads,
  ENGINE_CHOICES,
  invalid,
} from '../core/job/check-spec.ts';
import type { CloudInfo } from '../core/cloud.ts';
import type { DeviceCheckOptions, DeviceReport } from '../core/device/verdict.ts';
import { toIsofrontError } from '../core/errors.ts';
import type { JobOptions } from '../core/job/kinds.ts';
import type { JobInfo } from '../core/job/job.ts';
import type { MeshOptions } from '../core/mesh/mesh.ts';
import type { SentPoints } from '../core/job/protocol.ts';
import type { HeadroomOptions } from '../core/job/headroom.ts';
import type { RouteOptions } from '../core/job/route.ts';
import type {
  CommonOptions,
  DistanceOptions,
  EngineChoice,
  FieldSource,
  InspectOptions,
  TravelTimeOptions,
} from '../core/job/spec.ts';
import { Connection } from './connection.ts';
import type { Field } from './field.ts';
import { JobList } from './job-list.ts';
import { checkListener, createJob, type Job } from './job.ts';
import { newId } from './new-id.ts';
import { packPoints, type PointSource } from './points.ts';
import type { Mesh, Route } from './shapes.ts';
import { defaultWasmUrl } from './spawn.ts';
import { openView, type View } from './view/view.ts';
import { packVolume, type VolumeSource } from './volume.ts';
import { movable } from './worker-link.ts';

/** Where a service keeps its jobs, what runs them, and where its files are served. */
export interface ServiceOptions {
  /** The IndexedDB database. Services with the same name share their jobs, across tabs too. Default `'isofront'`. */
  database?: string;
  /** For jobs that name no engine. Default `'auto'`. */
  engine?: EngineChoice;
  /** Threads that compute at once, up to 64. Results do not depend on it. `1` starts no helper. Default: the cores, up to 8. */
  threads?: number;
  /** Where `isofront/worker.js` is served, if not beside the library. */
  workerUrl?: URL;
  /** Where `isofront/laz-perf.wasm` is served, if not beside the library. */
  wasmUrl?: URL;
}

/** The distance from every node of a grid to the nearest point of a cloud. */
export interface DistanceSpec extends CommonOptions, DistanceOptions {
  kind: 'distance';
  /** Several sources make one cloud. */
  points: PointSource | PointSource[];
}

/** The time that a front takes from the nearest source to every node, in the grid's units over the speed's. */
export interface TravelTimeSpec extends CommonOptions, TravelTimeOptions {
  kind: 'travel-time';
  /** The speed at each node. 0 is a wall. */
  speed: VolumeSource;
}

/** The shortest way between two places for a sphere or a vehicle, through the scan of a distance field. */
export interface RouteSpec extends CommonOptions, FieldSource, RouteOptions {
  kind: 'route';
}

/** The free height over the ground of a distance field's scan, as a field one node thick. */
export interface HeadroomSpec extends Pick<CommonOptions, 'name'>, FieldSource, HeadroomOptions {
  kind: 'headroom';
}

/** The surface on which a field has one value. */
export interface MeshSpec extends CommonOptions, FieldSource, MeshOptions {
  kind: 'mesh';
}

/** Tests the GPU's memory model, scan and solver, and acts on what it finds. */
export interface DeviceCheckSpec extends Pick<CommonOptions, 'name'>, DeviceCheckOptions {
  kind: 'device-check';
}

/** Times every engine of this device on a synthetic cloud. */
export interface BenchmarkSpec extends Pick<CommonOptions, 'name'> {
  kind: 'benchmark';
}

/** What `submit` takes. `kind` decides the other options and the result. */
export type JobSpec =
  DistanceSpec | TravelTimeSpec | RouteSpec | HeadroomSpec | MeshSpec | DeviceCheckSpec | BenchmarkSpec;

/** What each kind of job gives. */
interface JobResults {
  distance: Field;
  'travel-time': Field;
  route: Route;
  headroom: Field;
  mesh: Mesh;
  'device-check': DeviceReport;
  benchmark: BenchmarkResult;
}

/** A worker, with its queue of stored jobs. Every method rejects with an `IsofrontError`. */
export interface Service {
  /** True where the browser gives the page no IndexedDB. Jobs then last only as long as the worker. */
  readonly inMemory: boolean;
  /** Reads a cloud through, without storing it. For a `{ job }` that has read its input, the facts are at hand. */
  inspect(points: PointSource | PointSource[], options?: InspectOptions): Promise<CloudInfo>;
  /** Queues a job. Resolves once the job and its input are stored. */
  submit<Kind extends JobSpec['kind']>(spec: JobSpec & { kind: Kind }): Promise<Job<JobResults[Kind]>>;
  /** All jobs, in queue order. */
  jobs(): Promise<JobInfo[]>;
  /** Calls `listener` soon with all jobs, and then on every change. Returns a function that stops it. */
  watch(listener: (jobs: JobInfo[]) => void): () => void;
  /** A stored job. Name its `Result` if that is not a field; it is not checked. */
  job<Result = Field>(id: string): Promise<Job<Result>>;
  /** Hands a new canvas to the worker for good. */
  view(canvas: HTMLCanvasElement): Promise<View>;
  /** Saves the running job's progress and ends the worker. The next service goes on from there. */
  close(): Promise<void>;
}

function checkUrl(url: unknown, name: string): URL | undefined {
  if (url === undefined || url instanceof URL) return url;
  throw invalid(name, 'a URL object', url);
}

/** Sends a job. Arrays move to the worker, so if that dies the job is either stored or must be submitted again. */
async function send(
  connection: Connection,
  id: string,
  options: JobOptions,
  inputs: SentPoints<Blob>[],
): Promise<void> {
  try {
    await connection.call((remote) => remote.submit(id, options, movable(inputs, inputs)), 1);
  } catch (error) {
    if (toIsofrontError(error).code !== 'worker-failed') throw error;
    await connection.call((remote) => remote.info(id)).catch(() => Promise.reject(toIsofrontError(error)));
  }
}

/** Starts a worker, which at once goes on with any jobs that are stored. */
export async function createService(options: ServiceOptions = {}): Promise<Service> {
  const settings = {
    database: checkText(options.database ?? 'isofront', 'database'),
    engine: checkChoice(options.engine ?? 'auto', 'engine', ENGINE_CHOICES),
    threads: options.threads === undefined ? undefined : checkThreads(options.threads, 'threads'),
    wasmUrl: (checkUrl(options.wasmUrl, 'wasmUrl') ?? defaultWasmUrl()).href,
  };
  const list = new JobList();
  const connection = new Connection(checkUrl(options.workerUrl, 'workerUrl'), settings, (event) =>
    list.receive(event),
  );
  const inMemory = await connection
    .call((remote) => remote.inMemory())
    .catch(async (error: unknown) => {
      await connection.close();
      throw error;
    });
  let closing: Promise<void> | undefined;

  return {
    inMemory,
    async inspect(source, options) {
      const checked = { ...checkPointOptions(options), quick: options?.quick === true };
      const points = packPoints(source);
      return connection.call((remote) => remote.inspect(movable(points, points), checked), 1);
    },
    async submit<Result>(spec: JobSpec): Promise<Job<Result>> {
      const [id, checked] = [newId(), checkOptions(spec)];
      if (spec.kind === 'travel-time') {
        const { input, grid } = packVolume(spec.speed, 'speed');
        await send(connection, id, { ...checked, ...(grid && { grid }) }, [input]);
      } else {
        await send(connection, id, checked, spec.kind === 'distance' ? packPoints(spec.points) : []);
      }
      return createJob(connection, list, id);
    },
    jobs: () => connection.call((remote) => remote.jobs()),
    watch(listener) {
      checkListener(listener);
      return list.watch(listener);
    },
    async job<Result>(id: string) {
      const job = createJob<Result>(connection, list, checkText(id, 'id'));
      await job.info();
      return job;
    },
    // Not an arrow function: the minifier of webpack 5.114 inlines one into `openView`, where its names clash.
    view: (canvas) => openView(canvas, connection.view.bind(connection)),
    close: () => (closing ??= connection.close()),
  };
}
