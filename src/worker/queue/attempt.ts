import type { PointInput } from '../../core/cloud.ts';
import { IsofrontError, toIsofrontError } from '../../core/errors.ts';
import { georeferenceOf } from '../../core/field/export-options.ts';
import type { PagedField } from '../../core/field/field.ts';
import type { JobReturn } from '../../core/job/kinds.ts';
import type { EngineChoice } from '../../core/job/spec.ts';
import type { Engine } from '../../core/solver/engine.ts';
import { WrongResult } from '../../jobs/check/wrong-result.ts';
import type { HostContext } from '../../jobs/context.ts';
import { fallbackWarning } from '../../jobs/fallback.ts';
import { runKind } from '../../jobs/run-kind.ts';
import { CHECKPOINT_INTERVAL } from '../../jobs/solve-field.ts';
import { StoredCheckpoints } from '../../storage/checkpoints.ts';
import { scanStoreOf } from '../../storage/scans.ts';
import { storedInputs } from '../stored-scan.ts';
import type { JobRecord } from '../../storage/schema.ts';
import { MAX_LOSSES } from '../engines.ts';
import { openSource, scanOf } from './source-field.ts';
import type { WorkerParts } from '../parts.ts';

/** After an interruption, progress is saved this soon, so that a job gets on even when they come often. */
const EARLY_CHECKPOINT = 300;

/** The reason for stopping a job whose progress is not worth saving. */
export const DROPPED: IsofrontError = new IsofrontError('cancelled', 'The job was cancelled.');

/** For a job that runs while its input is being stored. */
export interface EarlyStart {
  /** Resolves once the job is stored, as running here. */
  isStored: Promise<void>;
  /** The input as it came, until it is stored. */
  inputs(): PointInput[] | undefined;
}

/** A job that this worker has taken. */
interface Run {
  record: JobRecord;
  signal: AbortSignal;
  interrupted: boolean;
  early?: EarlyStart;
  warn: (message: string) => void;
  amend: (change: Partial<JobRecord>) => void;
}

function contextFor(parts: WorkerParts, run: Run, chooseEngine: HostContext['chooseEngine']): HostContext {
  const { db, jobStore } = parts;
  const { id, scan } = run.record;
  const { early } = run;
  // Only the first try of a job that has no record yet.
  const isStored = run.interrupted ? undefined : early?.isStored;
  async function sourceField(source: string): Promise<PagedField> {
    const field = await openSource(parts, source);
    run.amend({ georeference: georeferenceOf(field.header) });
    return field;
  }
  return {
    signal: run.signal,
    warn: run.warn,
    checkpoints: new StoredCheckpoints(parts, id, () => jobStore.announce(id), isStored),
    cpu: parts.engines.cpu,
    firstCheckpointAfter: run.interrupted ? EARLY_CHECKPOINT : CHECKPOINT_INTERVAL,
    willResume: () =>
      run.signal.reason !== DROPPED && ![undefined, 'cancelled'].includes(jobStore.record(id)?.state),
    points: () => early?.inputs() ?? storedInputs(db, scan),
    scanStore: scan === undefined ? undefined : scanStoreOf(db, scan, isStored),
    threads: parts.threads,
    loadLazWasm: parts.loadLazWasm,
    progress: (phase, fraction) => jobStore.report(id, phase, fraction),
    show: (field) => parts.display.offer(id, field),
    tapPoints: () => parts.points.tap(id, run.record.options),
    platform: () => parts.engines.platform(),
    deviceUnderTest: () => parts.engines.tested(),
    chooseEngine,
    sourceField,
    sourceScan: async (source) => scanOf(parts, source, (await sourceField(source)).header),
  };
}

/** Runs a job, going on from its last checkpoint on a new device, or on the CPU, when the GPU lets it down. */
export async function attempt(parts: WorkerParts, run: Run): Promise<JobReturn> {
  const { engines, jobStore } = parts;
  const { id, options } = run.record;
  let choice: EngineChoice = ('engine' in options ? options.engine : undefined) ?? parts.settings.engine;
  if ('update' in options && options.update === 'exact') choice = 'cpu';
  let fruitlessLosses = 0;
  let followsGpu = run.record.engine === 'webgpu';

  for (let { interrupted } = run; ; interrupted = true) {
    const before = { losses: engines.losses, iteration: jobStore.record(id)?.field?.iteration };
    const used: { gpu: boolean; engine?: Engine } = { gpu: false };
    const context = contextFor(parts, { ...run, interrupted }, async () => {
      // Choosing may itself run tests on the device.
      used.gpu = choice !== 'cpu';
      const engine = (used.engine = await engines.engine(choice, run.warn));
      used.gpu = engine.name === 'webgpu';
      run.amend({ engine: engine.name });
      return engine;
    });
    try {
      return await runKind(options, { ...context, followsGpu });
    } catch (thrown) {
      if (run.signal.aborted || !used.gpu) throw thrown;
      await run.early?.isStored;
      followsGpu = true;
      engines.gaveWrongResult ||= thrown instanceof WrongResult;
      const { code } = toIsofrontError(thrown);
      const isLoss = code === 'device-lost' || engines.losses > before.losses;
      const warning = choice === 'auto' ? fallbackWarning(thrown, used.engine, engines.cpu) : undefined;
      if (warning && (!isLoss || code === 'out-of-memory' || thrown instanceof WrongResult)) {
        run.warn(warning);
        choice = 'cpu';
      } else if (isLoss) {
        fruitlessLosses =
          jobStore.record(id)?.field?.iteration === before.iteration ? fruitlessLosses + 1 : 0;
        if (choice !== 'auto' && fruitlessLosses >= MAX_LOSSES) throw thrown;
        const givesUp = choice === 'auto' && engines.losses >= MAX_LOSSES;
        run.warn(
          givesUp
            ? 'The GPU was lost again and again, so the job went on with the CPU.'
            : 'The GPU was lost, and the job went on from its last checkpoint.',
        );
      } else {
        throw thrown;
      }
    }
  }
}
