import { IsofrontError, toErrorRecord } from '../core/errors.ts';
import type { HostContext } from '../jobs/context.ts';
import { runKind } from '../jobs/run-kind.ts';
import { CHECKPOINT_INTERVAL } from '../jobs/solve-field.ts';
import { StoredCheckpoints } from '../storage/checkpoints.ts';
import { openInput } from '../storage/inputs.ts';
import type { JobRecord } from '../storage/schema.ts';
import type { Workshop } from './workshop.ts';

/** A job that is `running` while nobody holds its lock was interrupted. */
export function isRunnable(record: JobRecord | undefined): record is JobRecord {
  return record?.state === 'queued' || record?.state === 'running';
}

function contextFor(
  shop: Workshop,
  { id, inputs, options }: JobRecord,
  signal: AbortSignal,
  warn: HostContext['warn'],
  amend: (change: Partial<JobRecord>) => void,
): HostContext {
  const { db, board } = shop;
  return {
    signal,
    warn,
    checkpoints: new StoredCheckpoints(db, id, () => board.announce()),
    firstCheckpointAfter: CHECKPOINT_INTERVAL,
    willResume: () => ![undefined, 'cancelled'].includes(board.record(id)?.state),
    points: () => openInput(db, id, inputs[0]),
    loadLazWasm: shop.loadLazWasm,
    progress: (phase, fraction) => board.report(id, phase, fraction),
    show: (field) => shop.display.offer(id, field),
    platform: () => shop.engines.platform(),
    async chooseEngine() {
      const choice = 'engine' in options ? options.engine : undefined;
      const engine = await shop.engines.engine(choice ?? shop.settings.engine);
      amend({ engine: engine.name });
      return engine;
    },
  };
}

/**
 * Runs a job until it ends, until its record says to stop, or until the worker is `closing`.
 * The caller holds its lock.
 */
export async function runJob(shop: Workshop, id: string, closing: AbortSignal): Promise<void> {
  const { board } = shop;
  const record = await board.update(id, (found) =>
    isRunnable(found) ? { ...found, state: 'running' } : found,
  );
  if (record?.state !== 'running') return;

  const stopping = new AbortController();
  const checkState = (): void => {
    if (board.record(id)?.state !== 'running')
      stopping.abort(new IsofrontError('cancelled', 'The job was stopped.'));
  };
  const unlisten = board.listen(checkState);
  checkState();
  const signal = AbortSignal.any([stopping.signal, closing]);

  const warnings = new Set(record.warnings);
  const amend = (change: Partial<JobRecord>): void => {
    // If this write fails, the job's last one carries the same news.
    board.update(id, (found) => found && { ...found, ...change }).catch(() => undefined);
  };
  const warn = (message: string): void => amend({ warnings: [...warnings.add(message)] });

  let ending: Partial<JobRecord>;
  try {
    const data = await runKind(record.options, contextFor(shop, record, signal, warn, amend));
    ending = { state: 'done', savedFraction: 1, ...(data ? { data } : {}) };
  } catch (error) {
    ending = signal.aborted ? { state: 'queued' } : { state: 'failed', error: toErrorRecord(error) };
  }
  unlisten();
  await board.update(
    id,
    (found) => (found?.state === 'running' ? { ...found, ...ending, warnings: [...warnings] } : found),
    { sweep: true },
  );
}
