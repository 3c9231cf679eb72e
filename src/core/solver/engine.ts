import type { FieldHeader, FieldPage, PagedField } from '../field/field.ts';
import type { BrickLayout } from '../grid/bricks.ts';
import type { EngineName } from '../job/job.ts';
import type { MeshProblem, MeshTopology } from '../mesh/tiles.ts';
import type { Problem } from './problem.ts';
import type { SolveStatus } from './schedule.ts';

/** Points for seeding, `SITE_WORDS` each, all inside the grid. */
export interface SiteStream extends AsyncIterable<Uint32Array<ArrayBuffer>> {
  /** No more than this many follow. */
  readonly points: number;
}

/** The most points in one batch of a `SiteStream`. */
export const SITE_BATCH = 65536;

/** Takes a page, which is only on loan until it returns or first waits. */
export type UsePage = (page: FieldPage) => void | Promise<void>;

/** A solve between two iterations. */
export interface Snapshot {
  schedule: Uint32Array<ArrayBuffer>;
  /** Shows the pages that changed, in order, once. */
  eachPage: (use: UsePage) => Promise<void>;
  /** Frees the copy, whether or not it was read. */
  release(): void;
}

/** A field that an engine is solving. */
export interface Solve {
  /**
   * Iterates to the end, reporting after each chunk. Rejects with the signal's reason when that aborts;
   * the solve can then still be snapshotted, or run again.
   */
  run(signal: AbortSignal, onStatus: (status: SolveStatus) => void): Promise<void>;
  /** The state at the moment of the call, with the pages changed after iteration `since`. `run` goes on. */
  snapshot(since: number): Promise<Snapshot>;
  readSites(): Promise<Uint32Array<ArrayBuffer>>;
  destroy(): void;
}

/** A stored snapshot, with all pages up to it. */
export interface Checkpoint extends PagedField {
  readSchedule(): Promise<Uint32Array<ArrayBuffer>>;
}

export interface Engine {
  readonly name: EngineName;
  /** The largest field that it takes. */
  readonly maxBricks: number;
  seed(problem: Problem, sites: SiteStream, signal: AbortSignal): Promise<Solve>;
  restore(problem: Problem, checkpoint: Checkpoint, signal: AbortSignal): Promise<Solve>;
  /** Marching cubes. Every engine gives the same words. `onProgress` is told the share that is done. */
  mesh(
    problem: MeshProblem,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<MeshTopology>;
}

/** A solve with what is needed to read it. */
export interface FieldSolve {
  header: FieldHeader;
  layout: BrickLayout;
  solve: Solve;
}

/** Where one job keeps its field. Its result is its last checkpoint. */
export interface Checkpoints {
  /** The last checkpoint, if any. Later saves build on it. */
  load(): Promise<Checkpoint | undefined>;
  /**
   * Snapshots the solve at once, and replaces the last checkpoint in one step.
   * @param jobFraction How far the whole job is, given the solve's status.
   */
  save(field: FieldSolve, jobFraction: (status: SolveStatus) => number): Promise<void>;
  /** Forgets the last checkpoint. */
  discard(): Promise<void>;
}
