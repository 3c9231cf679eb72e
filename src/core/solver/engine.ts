import type { ScanCursor } from '../cloud.ts';
import { memoized } from '../memoized.ts';
import { readPages, type FieldHeader, type FieldPage, type PagedField } from '../field/field.ts';
import type { BrickLayout } from '../grid/bricks.ts';
import type { EngineName } from '../job/job.ts';
import type { MeshProblem, MeshTopology } from '../mesh/tiles.ts';
import type { Problem } from './problem.ts';
import { pagesChangedSince, type SolveStatus } from './schedule.ts';

/** Points for seeding, `SITE_WORDS` each. A batch is on loan until the next is asked for, and may be changed. */
export interface SiteStream extends AsyncIterable<Uint32Array<ArrayBuffer>> {
  /** No more than this many follow. */
  readonly points: number;
}

/** Points that can be read again, from any of them on. */
export interface SiteSource {
  /** There are no more than this many. */
  readonly points: number;
  from(skipped: number): AsyncIterable<Uint32Array<ArrayBuffer>>;
}

/** The most points in one batch of a `SiteStream`. */
export const SITE_BATCH = 65536;

/** Takes a page, which is only on loan until it returns or first waits. */
export type UsePage = (page: FieldPage) => void | Promise<void>;

/** A solve between two iterations. */
export interface Snapshot {
  schedule: Uint32Array<ArrayBuffer>;
  /** Shows the pages that changed, or those of them that are `wanted`, in order, once. */
  eachPage: (use: UsePage, wanted?: (page: number) => boolean) => Promise<void>;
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
  /**
   * The state at the moment of the call, with the pages changed after iteration `since`. `run` goes on.
   * The pages of a loose snapshot may show later changes, which saves a copy.
   */
  snapshot(since: number, isLoose?: boolean): Promise<Snapshot>;
  /** They change only as `HEADER.SITES_CHANGED` says, and never while a snapshot is open. */
  readSites(): Promise<Uint32Array<ArrayBuffer>>;
  destroy(): void;
}

/** A stored snapshot, with all pages up to it. */
export interface Checkpoint extends PagedField {
  readSchedule(): Promise<Uint32Array<ArrayBuffer>>;
}

/** The state from which a solve goes on. */
export interface StartingPoint extends Pick<Checkpoint, 'readSchedule' | 'readSites'> {
  /** Shows each page that holds anything, once. */
  eachPage(use: UsePage): Promise<void>;
}

export function startAt(checkpoint: Checkpoint): StartingPoint {
  const readSchedule = memoized(() => checkpoint.readSchedule());
  return {
    readSchedule,
    readSites: () => checkpoint.readSites(),
    async eachPage(use) {
      for await (const page of readPages(checkpoint, pagesChangedSince(await readSchedule(), 0)))
        await use(page);
    },
  };
}

export interface Engine {
  readonly name: EngineName;
  /** The largest field that it takes. */
  readonly maxBricks: number;
  /** What each job on it should be told. */
  readonly warning?: string;
  /** Every site must lie inside the grid. */
  seed(problem: Problem, sites: SiteStream, signal: AbortSignal): Promise<Solve>;
  restore(problem: Problem, start: StartingPoint, signal: AbortSignal): Promise<Solve>;
  /** Marching cubes. Every engine gives the same words. `onProgress` is told the share that is done. */
  mesh(
    problem: MeshProblem,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<MeshTopology>;
}

/** The engine that every device has. */
export interface CpuEngine extends Engine {
  /** Drops, in place, sites that cannot seed this field, whatever others there are. It may take their buffer and give another. */
  thin(
    sites: Uint32Array<ArrayBuffer>,
    header: FieldHeader,
    signal: AbortSignal,
  ): Promise<Uint32Array<ArrayBuffer>>;
  /** As `seed`, with sites outside the grid too. */
  seedRegion(problem: Problem, sites: SiteStream, signal: AbortSignal): Promise<Solve>;
  /** The true nearest site at every node. The sites may lie anywhere, and are read as the solve runs. */
  exact(
    problem: Problem,
    sites: SiteSource,
    start: StartingPoint | undefined,
    signal: AbortSignal,
  ): Promise<Solve>;
}

/** A solve with what is needed to read it. */
export interface FieldSolve {
  header: FieldHeader;
  layout: BrickLayout;
  solve: Solve;
}

/** How far a job has read its scan. */
export interface ReadingState {
  /** Says how points became sites. */
  key: string;
  cursor?: ScanCursor;
  /** The blocks of sites so far, the sites in them, and the points that those stand for. */
  blocks: number;
  sites: number;
  points: number;
}

/** Where a job keeps the sites that it has read, until it has a field. */
export interface ReadingCheckpoints {
  load(): Promise<ReadingState | undefined>;
  /** Stores a state with its last blocks, in one step. It has read them when it returns. */
  append(state: ReadingState, blocks: Uint32Array<ArrayBuffer>[], jobFraction: number): Promise<void>;
  read(block: number): Promise<Uint32Array<ArrayBuffer>>;
}

/** Where one job keeps its field. Its result is its last checkpoint. */
export interface Checkpoints {
  /** Absent where nothing outlives the job. */
  readonly reading?: ReadingCheckpoints;
  /** The last checkpoint, if any. Later saves build on it. */
  load(): Promise<Checkpoint | undefined>;
  /**
   * Snapshots the solve at once, and replaces the last checkpoint in one step.
   * @param jobFraction How far the whole job is, given the solve's status.
   */
  save(field: FieldSolve, jobFraction: (status: SolveStatus) => number): Promise<void>;
  /** Writes the pages that have settled, so that the next `save` has less to do. They count only from then. */
  stage?(field: FieldSolve): Promise<void>;
  /** Forgets the last checkpoint. */
  discard(): Promise<void>;
}
