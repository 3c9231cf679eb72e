import type { LocalUpdate } from '../field/field.ts';
import type { EngineName } from './job.ts';

/** One timed solve of the synthetic cloud. */
export interface BenchmarkRun {
  /** Nodes along each axis of the cubic grid. */
  resolution: number;
  /** Milliseconds to allocate the field and seed it. */
  seedMs: number;
  /** Milliseconds from the seeded field to the solved one. */
  solveMs: number;
  /** Nodes of the grid over the solve's time. */
  nodesPerSecond: number;
  /** The solver's own counts of its work, such as `iterations`, by name. */
  counts: Record<string, number>;
  /** The largest difference from the CPU engine's field, in voxels, where that solved the same grid. */
  difference?: number;
}

/** The runs of one engine with one update. */
export interface BenchmarkSeries {
  engine: EngineName;
  /** The kernel shape, on WebGPU. */
  shape?: 'workgroup' | 'invocation';
  update: LocalUpdate;
  /** By rising resolution. The last is the longest, and the one to quote. */
  runs: BenchmarkRun[];
  /** False if a `difference` is above 1e-4 of the largest value (`godunov`) or half a voxel (`nearest-point`). */
  agrees: boolean;
}

/** Milliseconds for one exclusive prefix sum of u32 words by each method, and for a kernel that only copies them. */
export interface ScanBenchmark {
  words: number;
  copyMs: number;
  decoupledMs: number;
  reduceThenScanMs: number;
  /** Whether both methods gave the CPU's sums. */
  exact: boolean;
}

/** What a `benchmark` job measured: plain data, ready for `JSON.stringify`. */
export interface BenchmarkResult {
  /** The browser's user agent string. */
  browser: string;
  /** Absent without WebGPU, when only the CPU engine is measured. */
  adapter?: { description: string; software: boolean };
  /** Points in the synthetic cloud. */
  points: number;
  series: BenchmarkSeries[];
  /** Absent without WebGPU, or if the GPU had too little memory for it. */
  scan?: ScanBenchmark;
}
