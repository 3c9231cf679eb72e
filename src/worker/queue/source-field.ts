import { IsofrontError, jobNotFound } from '../../core/errors.ts';
import type { FieldHeader, PagedField } from '../../core/field/field.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import { openCheckpoint } from '../../storage/checkpoints.ts';
import { readScan, scanStoreOf } from '../../storage/scans.ts';
import type { SourceScan } from '../../jobs/context.ts';
import { storedInputs } from '../stored-scan.ts';
import type { JobRecord } from '../../storage/schema.ts';
import type { JobStore } from './job-store.ts';
import type { WorkerParts } from '../parts.ts';

/** The job whose field a job is made from, if any. */
export function sourceOf(jobStore: JobStore, options: JobOptions): JobRecord | undefined {
  return 'field' in options ? jobStore.record(options.field) : undefined;
}

/** A job stays queued while its field is still to be solved. */
export function awaitsSource(jobStore: JobStore, { options }: JobRecord): boolean {
  return ['queued', 'running', 'paused'].includes(sourceOf(jobStore, options)?.state ?? '');
}

/** Refuses an id that is not that of a job with a field. */
export function checkSource(jobStore: JobStore, id: string): JobRecord {
  const record = jobStore.record(id);
  if (!record) throw jobNotFound(id);
  const { kind } = record.options;
  if (kind === 'distance' || kind === 'travel-time') return record;
  throw new IsofrontError(
    'invalid-argument',
    `\`field\` names a ${kind} job, which has no field. Name a job that makes one.`,
  );
}

/** The finished field of another job. */
export function openSource(parts: WorkerParts, id: string): Promise<PagedField> {
  const { state, field, name } = checkSource(parts.jobStore, id);
  if (state === 'done' && field) return openCheckpoint(parts, id, field);
  throw new IsofrontError(
    'invalid-argument',
    `The field of "${name}" is missing, as that job is ${state}. Retry it, and then this job.`,
  );
}

/** The stored scan of a job whose field has this header. */
export async function scanOf(
  { db, jobStore }: WorkerParts,
  id: string,
  header: FieldHeader,
): Promise<SourceScan> {
  const { options, scan } = checkSource(jobStore, id);
  if (options.kind !== 'distance' || scan === undefined)
    throw new IsofrontError(
      'invalid-argument',
      'This job needs a distance field, and that one holds travel times.',
    );
  const { inputs } = await readScan(db, scan);
  return {
    header,
    options,
    isPart: inputs.some((input) => 'part' in input),
    points: () => storedInputs(db, scan),
    scanStore: scanStoreOf(db, scan),
  };
}
