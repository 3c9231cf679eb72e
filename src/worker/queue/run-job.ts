import { IsofrontError, toErrorRecord, type ErrorRecord } from '../../core/errors.ts';
import type { WorkerSettings } from '../../core/job/protocol.ts';
import { storeData } from '../../storage/result-data.ts';
import type { JobRecord } from '../../storage/schema.ts';
import { attempt, type EarlyStart } from './attempt.ts';
import { recompute } from './commands.ts';
import { sourceOf } from './source-field.ts';
import type { WorkerParts } from '../parts.ts';

const MAX_CRASHES = 3;

const CRASHED: ErrorRecord = {
  code: 'job-crashed',
  message:
    `The worker stopped ${MAX_CRASHES} times in a row while running this job, without getting any further. ` +
    'It may need more memory than there is: lower the resolution or set a band, or close other tabs and retry.',
};

const SOURCE_DAMAGED = 'The stored field was damaged, so it was computed again first.';

/** A job that is `running` while nobody holds its lock was interrupted. */
export function isRunnable(record: JobRecord | undefined): record is JobRecord {
  return record?.state === 'queued' || record?.state === 'running';
}

/** The record of a job that this worker takes, unless it has brought too many down. */
function taken(record: JobRecord, { worker, departed }: WorkerSettings): JobRecord {
  const crashed = record.state === 'running' && !departed.includes(record.runner ?? '');
  const crashes = (record.crashes ?? 0) + Number(crashed);
  return crashes >= MAX_CRASHES
    ? { ...record, state: 'failed', error: CRASHED }
    : { ...record, state: 'running', runner: worker, crashes };
}

/** With no room to save, a job waits for the user to make some. */
function endingFor(thrown: unknown): Partial<JobRecord> {
  const error = toErrorRecord(thrown);
  if (error.code !== 'storage-full') return { state: 'failed', error };
  const message =
    "The browser's storage for this site is full, so the job is paused at its last checkpoint. Remove finished jobs or free disk space, then resume it.";
  return { state: 'paused', error: { code: error.code, message } };
}

async function runTaken(
  parts: WorkerParts,
  record: JobRecord,
  interrupted: boolean,
  closing: AbortSignal,
  early?: EarlyStart,
): Promise<Partial<JobRecord>> {
  const { jobStore } = parts;
  const { id } = record;
  const stopping = new AbortController();
  const checkState = (): void => {
    if (jobStore.record(id)?.state !== 'running')
      stopping.abort(new IsofrontError('cancelled', 'The job was stopped.'));
  };
  const isStored = early?.isStored ?? Promise.resolve();
  const watching = isStored.then(
    () => (checkState(), jobStore.listen(checkState)),
    (error: unknown) => stopping.abort(error),
  );
  if (!early) await watching;
  const signal = AbortSignal.any([stopping.signal, closing]);

  const warnings = new Set(record.warnings);
  const amend = (change: Partial<JobRecord>): void => {
    // If this write fails, so will one that matters.
    isStored
      .then(() => jobStore.update(id, (found) => found && { ...found, ...change }))
      .catch(() => undefined);
  };
  const warn = (message: string): void => amend({ warnings: [...warnings.add(message)] });
  try {
    const data = await attempt(parts, { record, signal, interrupted, early, warn, amend });
    const stored = data ? await storeData(parts.db, id, data) : {};
    return { state: 'done', savedFraction: 1, warnings: [...warnings], ...stored };
  } catch (error) {
    if (signal.aborted) return { state: 'queued' };
    const source = sourceOf(jobStore, record.options);
    if (!source || toErrorRecord(error).code !== 'storage-damaged' || warnings.has(SOURCE_DAMAGED))
      return endingFor(error);
    await recompute(parts, source.id);
    return { state: 'queued', warnings: [...warnings, SOURCE_DAMAGED] };
  } finally {
    (await watching)?.();
  }
}

async function end({ db, jobStore }: WorkerParts, id: string, ending: Partial<JobRecord>): Promise<void> {
  // Half a checkpoint goes first, in a step of its own, which may be what makes room for the next.
  if (ending.state !== 'done') await db.update(id, (found) => found, { sweep: true });
  await jobStore.update(id, (found) => (found?.state === 'running' ? { ...found, ...ending } : found));
}

/**
 * Runs a job until it ends, until its record says to stop, or until the worker is `closing`.
 * The caller holds its lock. Never rejects.
 */
export async function runJob(parts: WorkerParts, id: string, closing: AbortSignal): Promise<void> {
  const { jobStore } = parts;
  try {
    let interrupted = false;
    const record = await jobStore.update(id, (found) => {
      interrupted = found?.state === 'running';
      return isRunnable(found) ? taken(found, parts.settings) : found;
    });
    if (record?.state !== 'running') return;
    await end(parts, id, await runTaken(parts, record, interrupted, closing));
  } catch (error) {
    jobStore.override(id, endingFor(error));
  }
}

/** The same for a job that is still being stored, with this record. It ends unheard if that fails. */
export async function runEarly(
  parts: WorkerParts,
  record: JobRecord,
  early: EarlyStart,
  closing: AbortSignal,
): Promise<void> {
  try {
    const ending = await runTaken(parts, record, false, closing, early);
    if (
      await early.isStored.then(
        () => true,
        () => false,
      )
    )
      await end(parts, record.id, ending);
  } catch (error) {
    parts.jobStore.override(record.id, endingFor(error));
  }
}
