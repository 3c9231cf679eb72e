import { IsofrontError } from '../../core/errors.ts';
import type { PagedField } from '../../core/field/field.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import { openCheckpoint } from '../../storage/checkpoints.ts';
import type { JobRecord } from '../../storage/schema.ts';
import { jobNotFound, type Board } from './job-store.ts';
import type { Workshop } from '../parts.ts';

/** The job whose field a job is made from, if any. */
export function sourceOf(board: Board, options: JobOptions): JobRecord | undefined {
  return 'field' in options ? board.record(options.field) : undefined;
}

/** A job stays queued while its field is still to be solved. */
export function awaitsSource(board: Board, { options }: JobRecord): boolean {
  return ['queued', 'running', 'paused'].includes(sourceOf(board, options)?.state ?? '');
}

/** Refuses an id that is not that of a job with a field. */
export function checkSource(board: Board, id: string): JobRecord {
  const record = board.record(id);
  if (!record) throw jobNotFound(id);
  const { kind } = record.options;
  if (kind === 'distance' || kind === 'travel-time') return record;
  throw new IsofrontError(
    'invalid-argument',
    `\`field\` names a ${kind} job, which has no field. Name a job that makes one.`,
  );
}

/** The finished field of another job. */
export function openSource({ board, db }: Workshop, id: string): Promise<PagedField> {
  const { state, field, name } = checkSource(board, id);
  if (state === 'done' && field) return openCheckpoint(db, id, field);
  throw new IsofrontError(
    'invalid-argument',
    `The field of "${name}" is missing, as that job is ${state}. Retry it, and then this job.`,
  );
}
