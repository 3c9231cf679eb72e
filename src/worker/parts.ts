import type { WorkerSettings } from '../core/job/protocol.ts';
import type { FieldStorage } from '../storage/checkpoints.ts';
import type { JobStore } from './queue/job-store.ts';
import type { Engines } from './engines.ts';
import type { FieldDisplay } from '../view/field/display.ts';
import type { JobLocks } from './queue/locks.ts';
import type { PointFeed } from '../view/points/feed.ts';

/** The parts of the worker that jobs are run with. */
export interface WorkerParts extends FieldStorage {
  settings: WorkerSettings;
  /** What every new job is told about this worker. */
  warnings: string[];
  jobStore: JobStore;
  locks: JobLocks;
  engines: Engines;
  display: FieldDisplay;
  points: PointFeed;
  loadLazWasm: () => Promise<ArrayBuffer>;
}
