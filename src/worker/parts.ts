import type { WorkerSettings } from '../core/job/protocol.ts';
import type { Database } from '../storage/database.ts';
import type { Board } from './queue/job-store.ts';
import type { Engines } from './engines.ts';
import type { FieldDisplay } from '../view/field/display.ts';
import type { Handover } from './queue/input-cache.ts';
import type { JobLocks } from './queue/locks.ts';
import type { PointFeed } from '../view/points/feed.ts';

/** The parts of the worker that jobs are run with. */
export interface Workshop {
  settings: WorkerSettings;
  db: Database;
  /** What every new job is told about this worker. */
  warnings: string[];
  board: Board;
  locks: JobLocks;
  engines: Engines;
  display: FieldDisplay;
  points: PointFeed;
  handover: Handover;
  loadLazWasm: () => Promise<ArrayBuffer>;
}
