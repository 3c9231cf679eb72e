import type { Grid } from '../core/grid/grid.ts';
import type { DistanceOptions } from '../core/job/spec.ts';
import type { Threads } from '../core/threads.ts';
import type { BenchmarkResult, BenchmarkSeries, ScanBenchmark } from '../core/job/benchmark.ts';
import type { PointInput, PointTap, ScanStore } from '../core/cloud.ts';
import type { LitmusReport } from '../core/device/check.ts';
import type { DeviceReport, DeviceVerdict } from '../core/device/verdict.ts';
import type { Checkpoints, CpuEngine, Engine, FieldSolve } from '../core/solver/engine.ts';
import type { FieldHeader, PagedField } from '../core/field/field.ts';

/** What a job is given to work with. */
export interface JobContext {
  engine: Engine;
  /** For what only the CPU does. */
  cpu: CpuEngine;
  checkpoints: Checkpoints;
  /** Aborts on pause, cancel and close. The job then rejects with its reason. */
  signal: AbortSignal;
  /** Whether the job will go on later, now that `signal` has aborted. */
  willResume(): boolean;
  /** Milliseconds of solving before the first checkpoint. `Infinity` stores just the result. */
  firstCheckpointAfter: number;
  /** Whether a GPU may have written the last checkpoint. The result is then checked whatever engine goes on from it. */
  followsGpu?: boolean;
  /** The inputs that together make the cloud. */
  points(): PointInput[] | Promise<PointInput[]>;
  /** Where that cloud keeps what later jobs can use. */
  scanStore?: ScanStore;
  threads: Threads;
  loadLazWasm(): Promise<ArrayBuffer>;
  /** Called often. `fraction` is of the whole job. */
  progress(phase: string, fraction: number): void;
  warn(message: string): void;
  /** May refuse a distance field's grid, before anything is solved. */
  checkGrid?(grid: Grid): void;
  /** Offers a solve for drawing. Call the returned function before destroying it. */
  show(field: FieldSolve): () => void;
  /** Absent where nothing is drawn. */
  tapPoints?(): PointTap;
}

/** The header of a distance field, with the scan and the options that it comes from. */
export interface SourceScan extends Pick<JobContext, 'points' | 'scanStore'> {
  header: FieldHeader;
  options: DistanceOptions;
  /** Set if only the points that the field needed were fetched. */
  isPart?: boolean;
}

/** An engine to be measured. */
export interface MeasuredEngine {
  engine: Engine;
  shape?: BenchmarkSeries['shape'];
}

/** What this device has to solve with. */
export interface Platform extends Pick<BenchmarkResult, 'browser' | 'adapter'> {
  cpu: Engine;
  /** One for each kernel shape. Empty without WebGPU. */
  gpu: MeasuredEngine[];
  /** Absent without WebGPU. */
  timePrefixScans?: (signal: AbortSignal) => Promise<ScanBenchmark>;
}

/** A GPU to be checked. */
export interface DeviceUnderTest extends Pick<DeviceReport, 'browser' | 'adapter'> {
  runLitmus(options: {
    budgetSeconds: number;
    seed?: number;
    signal: AbortSignal;
    onProgress: (fraction: number) => void;
  }): Promise<LitmusReport>;
  /** Runs the known-answer tests, stores the verdict, and puts it into effect. */
  judge(coherent: boolean): Promise<DeviceVerdict>;
}

/** What the host offers a job of any kind. Engines are opened only for the kinds that ask. */
export interface HostContext extends Omit<JobContext, 'engine'> {
  /** The engine that the spec or the service chose. The job is then listed as run by it. */
  chooseEngine(): Promise<Engine>;
  platform(): Promise<Platform>;
  /** Rejects with `webgpu-unavailable`. */
  deviceUnderTest(): Promise<DeviceUnderTest>;
  /** The finished field of another job. */
  sourceField(id: string): Promise<PagedField>;
  /** The scan that it was solved from. Refuses a field that has none. */
  sourceScan(id: string): Promise<SourceScan>;
}
