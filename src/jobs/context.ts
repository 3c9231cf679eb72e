import type { PointInput } from '../core/cloud.ts';
import type { Checkpoints, Engine, FieldSolve } from '../core/engine.ts';

/** What a job is given to work with. */
export interface JobContext {
  engine: Engine;
  checkpoints: Checkpoints;
  /** Aborts on pause, cancel and close. The job then rejects with its reason. */
  signal: AbortSignal;
  /** Whether the job will go on later, now that `signal` has aborted. */
  willResume(): boolean;
  /** Milliseconds of solving before the first checkpoint. `Infinity` stores just the result. */
  firstCheckpointAfter: number;
  points(): PointInput;
  loadLazWasm(): Promise<ArrayBuffer>;
  /** Called often. `fraction` is of the whole job. */
  progress(phase: string, fraction: number): void;
  warn(message: string): void;
  /** Offers a solve for drawing. Call the returned function before destroying it. */
  show(field: FieldSolve): () => void;
}
