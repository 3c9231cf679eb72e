import type { CloudInfo } from '../cloud.ts';
import type { ExportOptions, FieldFormat, Georeference } from '../field/export-options.ts';
import type { Grid } from '../grid/grid.ts';
import type { JobInfo } from './job.ts';
import type { JobOptions, ResultData } from './kinds.ts';
import type { MeshFormat } from '../mesh/mesh.ts';
import type { RouteFormat } from './route.ts';
import type { EngineChoice, InspectOptions, PointArrays, StoredPoints } from './spec.ts';
import type { ViewEvent, ViewPort } from '../view/view.ts';

export interface WorkerSettings {
  database: string;
  engine: EngineChoice;
  threads?: number;
  /** The absolute URL of the LAZ decoder. */
  wasmUrl: string;
  /** This worker's id, and those of earlier ones whose pages went away in good order. */
  worker: string;
  departed: string[];
}

/** The Web Lock that a worker holds for as long as it lives. */
export function lifeLockOf(worker: string): string {
  return `isofront/worker/${worker}`;
}

/** Points on their way to the worker. Arrays own their buffers, and colours are three bytes a point. */
export type SentPoints<File> = LocalPoints<File> | { url: string } | StoredPoints;
export type LocalPoints<File> = { file: File } | PointArrays;

/**
 * The whole queue, a change to one job in it, or one job's progress. Events are posted as `{ event }` on the port
 * that carries the replies, so the page has heard of a change before the call that made it resolves.
 */
export type WorkerEvent =
  | { type: 'jobs'; jobs: JobInfo[] }
  | { type: 'jobs'; id: string; job: JobInfo | undefined; index: number }
  | { type: 'progress'; job: JobInfo };

export type JobCommand = 'pause' | 'resume' | 'cancel' | 'remove' | 'retry';

/** What a finished job gave. */
export type ResultSummary =
  { type: 'field'; grid: Grid; georeference: Georeference } | { type: 'data'; kind: string };

export type ShapeFormat = RouteFormat | MeshFormat;

/**
 * The calls from the page to the worker. They reject with an `ErrorRecord`.
 * `File` and `Canvas` stand for `Blob` and `OffscreenCanvas`, which the core cannot name.
 */
export interface WorkerProtocol<File, Canvas> {
  /** The first call. Says whether the worker has taken its life lock. */
  hello(worker: string): Promise<boolean>;
  start(settings: WorkerSettings): Promise<void>;
  inMemory(): Promise<boolean>;
  inspect(inputs: SentPoints<File>[], options: InspectOptions): Promise<CloudInfo>;
  submit(id: string, options: JobOptions, inputs: SentPoints<File>[]): Promise<void>;
  jobs(): Promise<JobInfo[]>;
  info(id: string): Promise<JobInfo>;
  command(id: string, command: JobCommand): Promise<void>;
  move(id: string, index: number): Promise<void>;
  /** Settles when the job ends. */
  result(id: string): Promise<ResultSummary>;
  values(id: string): Promise<Float32Array>;
  sample(id: string, xyz: Float64Array): Promise<Float32Array>;
  data(id: string): Promise<ResultData>;
  exportShape(id: string, format: ShapeFormat): Promise<File>;
  exportField(id: string, format: FieldFormat, options: ExportOptions): Promise<File>;
  view(canvas: Canvas, onEvent: (event: ViewEvent) => void): Promise<ViewPort>;
  /** Saves the running job's progress, and leaves it queued. */
  stop(): Promise<void>;
}
