import { invalid } from '../core/job/check-spec.ts';
import type { ResultData } from '../core/job/kinds.ts';
import type { JobInfo } from '../core/job/job.ts';
import type { JobCommand, ResultSummary } from '../core/job/protocol.ts';
import type { Connection } from './connection.ts';
import { createField, type Field } from './field.ts';
import type { JobList } from './job-list.ts';
import { withExport } from './shapes.ts';

/** A stored job. Its commands do nothing in a state to which they do not apply. */
export interface Job<Result = Field> {
  readonly id: string;
  info(): Promise<JobInfo>;
  /** Calls `listener` soon with the job as it stands, and then on every change. Returns a function that stops it. */
  watch(listener: (info: JobInfo) => void): () => void;
  /** Waits for the job to end, through any pause. Rejects with an `IsofrontError`. */
  result(): Promise<Result>;
  /** Stops a queued or running job, and resolves once its progress is stored. */
  pause(): Promise<void>;
  /** Queues a paused job again. */
  resume(): Promise<void>;
  /** Stops an unfinished job and drops its progress. It stays listed, with its input. */
  cancel(): Promise<void>;
  /** Queues a failed or cancelled job again. */
  retry(): Promise<void>;
  /** Gives the job this place in `service.jobs()`, from 0. A job that is running goes on. */
  move(index: number): Promise<void>;
  /** Stops the job, and deletes it with its input and its result. */
  remove(): Promise<void>;
}

export function checkListener(listener: unknown): void {
  if (typeof listener !== 'function') throw invalid('listener', 'a function', listener);
}

/** `Result` is the caller's word for what the job's kind gives. */
export function createJob<Result>(connection: Connection, list: JobList, id: string): Job<Result> {
  const command = (name: JobCommand) => (): Promise<void> =>
    connection.call((remote) => remote.command(id, name));
  return {
    id,
    info: () => connection.call((remote) => remote.info(id)),
    watch(listener) {
      checkListener(listener);
      let last: string | undefined;
      return list.watch((jobs) => {
        const info = jobs.find((job) => job.id === id);
        const now = JSON.stringify(info);
        if (!info || now === last) return;
        last = now;
        listener(info);
      });
    },
    async result() {
      const result = await connection.call<ResultSummary>((remote) => remote.result(id), Infinity);
      if (result.type === 'field')
        return createField(connection, id, result.grid, result.georeference) as Result;
      return withExport(
        connection,
        id,
        result.kind,
        await connection.call<ResultData>((remote) => remote.data(id)),
      ) as Result;
    },
    async move(index) {
      if (!Number.isInteger(index) || index < 0) throw invalid('index', 'a whole number, 0 or more', index);
      await connection.call((remote) => remote.move(id, index));
    },
    pause: command('pause'),
    resume: command('resume'),
    cancel: command('cancel'),
    retry: command('retry'),
    remove: command('remove'),
  };
}
