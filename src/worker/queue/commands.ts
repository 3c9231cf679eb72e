import { jobNotFound } from '../../core/errors.ts';
import type { JobState } from '../../core/job/job.ts';
import type { JobCommand } from '../../core/job/protocol.ts';
import type { Database } from '../../storage/database.ts';
import type { JobRecord } from '../../storage/schema.ts';
import type { JobStore } from './job-store.ts';
import type { JobLocks } from './locks.ts';

/*
 * The database is the only truth about a job. A command changes the job's record, and whichever tab runs
 * the job sees that and stops.
 */

/** The states in which a command applies, and the state that it leads to. Elsewhere it does nothing. */
const TRANSITIONS: Record<Exclude<JobCommand, 'remove'>, { from: JobState[]; to: JobState }> = {
  pause: { from: ['queued', 'running'], to: 'paused' },
  resume: { from: ['paused'], to: 'queued' },
  cancel: { from: ['queued', 'running', 'paused'], to: 'cancelled' },
  retry: { from: ['failed', 'cancelled'], to: 'queued' },
};

/** A cancelled job keeps just its input. */
function withoutWaste(record: JobRecord | undefined): JobRecord | undefined {
  return record?.state === 'cancelled'
    ? { ...record, field: undefined, reading: undefined, savedFraction: 0 }
    : record;
}

/** Resolves once the command has taken effect: a paused job's checkpoint is stored, a removed job's space is free. */
export async function runCommand(
  { db, jobStore, locks }: { db: Database; jobStore: JobStore; locks: JobLocks },
  id: string,
  command: JobCommand,
): Promise<void> {
  let scan: string | undefined;
  const record = await jobStore.update(id, (found) => {
    scan = found?.scan;
    if (command === 'remove') return undefined;
    if (!found) throw jobNotFound(id);
    const { from, to } = TRANSITIONS[command];
    return from.includes(found.state) ? { ...found, state: to, error: undefined, crashes: 0 } : found;
  });
  const isStopped = !record || record.state === 'paused' || record.state === 'cancelled';
  if (!isStopped) return;
  // After a later `resume` or `retry` the next run may get the lock first, and keep it to the end of the job.
  let unlisten = (): void => undefined;
  const runsAgain = new Promise<void>((resolve) => {
    const check = (): void => void (jobStore.record(id)?.state === 'running' && resolve());
    unlisten = jobStore.listen(check);
    check();
  });
  const swept = locks.hold(id, () => jobStore.update(id, withoutWaste, { sweep: true }));
  await Promise.race([swept, runsAgain]).finally(unlisten);
  // Until it stopped, the last job on a scan may have gone on unpacking an input under the scan's id.
  if (!record && scan !== undefined && scan !== id && !(await db.scan(scan)))
    await db.update(scan, (found) => found, { sweep: true });
}

/** Gives a job a new place in the list. A job that is running goes on. */
export async function moveJob(
  { jobStore, db }: { jobStore: JobStore; db: Database },
  id: string,
  index: number,
): Promise<void> {
  const all = await db.jobs();
  const others = all.filter((record) => record.id !== id);
  if (others.length === all.length) throw jobNotFound(id);
  if (others.length === 0) return;
  const setOrder = (job: string, order: number): Promise<unknown> =>
    db.update(job, (record) => record && { ...record, order });

  const place = Math.min(index, others.length);
  const before = place > 0 ? others[place - 1].order : others[0].order - 2;
  const after = place < others.length ? others[place].order : before + 2;
  const between = (before + after) / 2;
  if (before < between && between < after) {
    await setOrder(id, between);
  } else {
    // No number is left between them. Moving the rest up, last first, keeps their order at every step.
    for (const { id: job, order } of others.slice(place).reverse()) await setOrder(job, order + 2);
    await setOrder(id, before + 1);
  }
  await jobStore.announce();
}

/** Queues a finished job again, because its stored result is damaged. */
export async function recompute({ jobStore }: { jobStore: JobStore }, id: string): Promise<void> {
  const warning = 'The stored result was damaged, so the job was computed again from its input.';
  await jobStore.update(id, (record) =>
    record?.state === 'done'
      ? {
          ...record,
          state: 'queued',
          field: undefined,
          data: undefined,
          arrays: undefined,
          savedFraction: 0,
          warnings: [...new Set([...record.warnings, warning])],
        }
      : record,
  );
}
