/**
 * How a brick is relaxed: by a `workgroup`, in workgroup memory, which suits hardware, or by one
 * `invocation`, which suits software adapters. Either runs anywhere.
 */
export type KernelShape = 'workgroup' | 'invocation';

/** The choices that depend on the adapter. The last bits of a result depend on the first two. */
export interface Tuning {
  /** Bricks whose key is more than this many voxels above the front wait. */
  window: number;
  /** The most bricks in one iteration. */
  listCapacity: number;
  /**
   * A chunk idles once it has relaxed this many bricks, so no submission does more than this plus
   * `listCapacity`, whatever the host expected. That is a few tenths of a second on the slowest adapter
   * of its class, against Windows's watchdog of two seconds. `ChunkBudget` lowers it on one that is slower.
   */
  chunkBudget: number;
  /** The most iterations in a chunk. */
  chunkIterations: number;
  shape: KernelShape;
}

/** A wider window gives fewer, fuller dispatches. Beyond this one, a brick takes over four sweeps. */
const HARDWARE: Tuning = {
  window: 6,
  listCapacity: 32768,
  chunkBudget: 32768,
  chunkIterations: 64,
  shape: 'workgroup',
};
const SOFTWARE: Tuning = {
  window: 3,
  listCapacity: 2048,
  chunkBudget: 1024,
  chunkIterations: 32,
  shape: 'invocation',
};

export function tuningFor(software: boolean): Tuning {
  return software ? SOFTWARE : HARDWARE;
}
