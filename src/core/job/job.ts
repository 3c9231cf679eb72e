import type { ErrorRecord } from '../errors.ts';

/** What runs a solve. */
export type EngineName = 'webgpu' | 'cpu';

/** Where a job is in its life. */
export type JobState = 'queued' | 'running' | 'paused' | 'done' | 'failed' | 'cancelled';

/** A job at one moment. */
export interface JobInfo {
  id: string;
  kind: string;
  /** The `name` of the spec, or else the input's file name, or the kind if it has no input. */
  name: string;
  /** For a route or a mesh: the id of the job whose field it is made from. */
  field?: string;
  /** The engine that runs the job, or last ran it. Absent for a benchmark, which runs them all. */
  engine?: EngineName;
  state: JobState;
  /** The step of a running job, such as `read`, `seed`, `update`, `remedy` or `store`; else the state. */
  phase: string;
  /** From 0 to 1, for the whole job. */
  fraction: number;
  /** How far the stored checkpoint reaches, from 0 to 1. */
  savedFraction: number;
  /** Bytes that its input and its checkpoint or result take in storage. */
  storedBytes: number;
  /** From 0 to 1, while `submit` is still storing the input. The phase is then `download` or `upload`. */
  inputFraction?: number;
  /** What the user should know about the input or the run. */
  warnings: string[];
  /** Why the job failed, or why it paused by itself (`storage-full`). */
  error?: ErrorRecord;
}
