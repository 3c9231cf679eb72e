import type { ByteSource, PointInput } from '../../core/cloud.ts';
import { IsofrontError, toErrorRecord } from '../../core/errors.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import type { JobInfo } from '../../core/job/job.ts';
import type { SentPoints } from '../../core/job/protocol.ts';
import { fileNameOf } from '../../cloud/download.ts';
import { receivePoints } from '../../cloud/receive-points.ts';
import { sparseSource } from '../../formats/bytes/sparse-source.ts';
import { loadNote, type DownloadNote } from '../../storage/downloads.ts';
import { openInputs } from '../../storage/scans.ts';
import type { JobRecord } from '../../storage/schema.ts';
import { jobWithPoints } from '../stored-scan.ts';
import { sizeOf, storeInputs, type NewInput } from './store-inputs.ts';
import type { Queue } from './queue.ts';
import { checkSource } from './source-field.ts';
import type { WorkerParts } from '../parts.ts';

/** Milliseconds that a start waits for the worker before a reload to let go of its downloads. */
const HANDOVER = 500;

/** A smaller input is stored before a job could get anywhere. */
const EARLY_BYTES = 2 ** 20;

type Sent = SentPoints<Blob>;

/** A job whose input is being stored. */
interface Arrival {
  /** Stops the storing. */
  withdrawal: AbortController;
  /** Stops the run that goes on meanwhile. */
  halt: AbortController;
  settled: Promise<unknown>;
  /** For a download that was taken up again. If it rejects, the job is listed as failed. */
  stored?: Promise<void>;
}

function defaultName({ kind }: JobOptions, inputs: Sent[]): string {
  if (inputs.length === 0) return kind;
  const [first] = inputs;
  const name =
    'url' in first
      ? fileNameOf(first.url)
      : 'file' in first && first.file instanceof File
        ? first.file.name
        : '';
  return (
    (name || (kind === 'distance' ? 'points' : kind)) +
    (inputs.length > 1 ? ` and ${inputs.length - 1} more` : '')
  );
}

function arrivalInfo(id: string, { kind }: JobOptions, name: string, phase: string): JobInfo {
  const progress = { fraction: 0, savedFraction: 0, inputFraction: 0, storedBytes: 0 };
  return { id, kind, name, state: 'queued', phase, ...progress, warnings: [] };
}

/** Takes jobs in. While its input is being stored, a job is listed in this tab only, and can be withdrawn. */
export class Intake {
  readonly #parts: WorkerParts;
  readonly #queue: Queue;
  readonly #arriving = new Map<string, Arrival>();
  readonly #submissions = new Set<Promise<void>>();
  #lastInLine: Promise<unknown> = Promise.resolve();
  #isStopped = false;

  constructor(parts: WorkerParts, queue: Queue) {
    this.#queue = queue;
    this.#parts = parts;
  }

  /** Stores a job and its inputs. Jobs enter the queue in the order of the calls, but none waits for a download. */
  submit(id: string, options: JobOptions, inputs: Sent[]): Promise<void> {
    const submission = this.#submit(id, options, inputs).finally(() => this.#submissions.delete(submission));
    this.#submissions.add(submission);
    return submission;
  }

  async #submit(id: string, given: JobOptions, sent: Sent[]): Promise<void> {
    const { db, jobStore, locks } = this.#parts;
    const shared = sent.find((input) => 'job' in input);
    if (shared) await this.arrival(shared.job);
    const source = shared && (await jobWithPoints(db, shared.job));
    // The same text is read by the same columns.
    const columns = source?.options.columns;
    const options = columns ? ({ columns, ...given } as JobOptions) : given;
    const inputs = sent.splice(0).flatMap((input) => ('job' in input ? [] : [input]));
    if ('field' in options) {
      if (!jobStore.record(options.field)) await jobStore.refresh(options.field);
      checkSource(jobStore, options.field);
    }
    const isDownload = inputs.some((input) => 'url' in input);
    const [withdrawal, halt] = [new AbortController(), new AbortController()];
    const name = options.name ?? source?.name ?? defaultName(options, inputs);
    const info = arrivalInfo(id, options, name, isDownload ? 'download' : 'upload');
    jobStore.showArrival(info);

    const stored = (isDownload ? Promise.resolve() : this.#lastInLine).then(
      () =>
        new Promise<void>((resolve, reject) => {
          locks
            .hold(id, () => this.#store(info, options, source?.scan ?? inputs, { withdrawal, halt }, resolve))
            .catch(reject);
        }),
    );
    const settled = stored.catch(() => undefined);
    if (!isDownload) this.#lastInLine = settled;
    this.#arriving.set(id, { withdrawal, halt, settled });
    await settled;
    this.#arriving.delete(id);
    await jobStore.endArrival(id);
    return stored;
  }

  /** Goes on with the downloads that a worker left unfinished; with those of a live one, once it is gone. */
  async resume(ids: string[]): Promise<void> {
    const listed = ids.map(
      (id) =>
        new Promise<void>((resolve) => {
          setTimeout(resolve, HANDOVER);
          void this.#parts.locks.hold(id, () => this.#resume(id, resolve)).then(resolve, () => resolve());
        }),
    );
    await Promise.all(listed);
  }

  /** Nobody awaits this job's `submit`, so a failure is listed until the job is cancelled or removed. Its bytes stay as long. */
  async #resume(id: string, onListed: () => void): Promise<void> {
    const { db, jobStore } = this.#parts;
    const note = await loadNote(db, id);
    if (!note || this.#isStopped) return;
    const [withdrawal, halt] = [new AbortController(), new AbortController()];
    const withdrawn = new Promise((resolve) => withdrawal.signal.addEventListener('abort', resolve));
    const info = arrivalInfo(id, note.options, note.name, 'download');
    const urls = note.urls.map((url) => ({ url }));
    jobStore.showArrival(info);
    const stored = this.#store(info, note.options, urls, { withdrawal, halt }, () => undefined, note);
    const settled = stored.catch(async (error: unknown) => {
      if (!withdrawal.signal.aborted)
        jobStore.showArrival({ ...info, state: 'failed', phase: 'failed', error: toErrorRecord(error) });
      await withdrawn;
      if (!this.#isStopped) await this.#sweep(id);
    });
    this.#arriving.set(id, { withdrawal, halt, settled, stored });
    onListed();
    await settled;
    this.#arriving.delete(id);
    await jobStore.endArrival(id);
  }

  async #sweep(id: string): Promise<void> {
    await this.#parts.db.update(id, (found) => found, { sweep: true }).catch(() => undefined);
  }

  /** Stops storing a job's input, and makes its `submit` reject. Does nothing once the job is stored. */
  async withdraw(id: string): Promise<boolean> {
    const arrival = this.#arriving.get(id);
    arrival?.withdrawal.abort(
      new IsofrontError('cancelled', 'The job was cancelled before its input was stored.'),
    );
    await arrival?.settled;
    return arrival !== undefined;
  }

  /** Stops a job that runs while its input is being stored. The storing goes on, and the job is then queued. */
  halt(id: string): void {
    this.#arriving.get(id)?.halt.abort(new IsofrontError('cancelled', 'The job was stopped.'));
  }

  /** Waits until a job's input is stored, or has failed to be. Rejects for a download that was taken up again and failed. */
  async arrival(id: string): Promise<void> {
    const arrival = this.#arriving.get(id);
    await arrival?.stored;
    await arrival?.settled;
  }

  /** Finishes storing local inputs, and gives up downloads. Every `submit` has settled when it resolves. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#lastInLine;
    const reason = new IsofrontError(
      'closed',
      'The service was closed during the download. Submit the job again.',
    );
    for (const { withdrawal } of this.#arriving.values()) withdrawal.abort(reason);
    await Promise.allSettled(this.#submissions);
  }

  /** Stores a job, with new inputs or a scan's id, and calls `onStored`. If the queue is idle the job runs meanwhile, and this lasts as long as that run. */
  async #store(
    info: JobInfo,
    options: JobOptions,
    input: NewInput[] | string,
    { withdrawal, halt }: Omit<Arrival, 'settled'>,
    onStored: () => void,
    resumed?: DownloadNote,
  ): Promise<void> {
    const { db, jobStore, settings, warnings } = this.#parts;
    const { id, name } = info;
    const sent = typeof input === 'string' ? [] : input;
    const scan = typeof input === 'string' ? input : sent.length > 0 ? id : undefined;
    const local = sent.flatMap((input) => ('url' in input ? [] : receivePoints(input)));
    const isEarly =
      this.#queue.isIdle &&
      local.length === sent.length &&
      local.reduce((sum, input) => sum + sizeOf(input), 0) >= EARLY_BYTES;
    const record: JobRecord = {
      id,
      order: 0,
      name,
      options,
      ...(scan !== undefined && { scan }),
      savedFraction: 0,
      warnings,
      ...(isEarly ? { state: 'running', runner: settings.worker, crashes: 0 } : { state: 'queued' }),
    };
    let copies: PointInput[] = [];
    const isStored = storeInputs(this.#parts, { info, options, resumed }, sent, withdrawal.signal).then(
      async (stored) => {
        const order = (await db.lastOrder()) + 1;
        // The sweep takes a download's note.
        const sweep = sent.some((each) => 'url' in each);
        await db.update(id, () => ({ ...record, order }), scan === id ? { inputs: stored, sweep } : {});
        copies = openInputs(db, { id, inputs: stored }, sparseSource);
        if (isEarly) await jobStore.announce(id);
      },
    );
    // A file may change on disk once it is stored, so from then on its copy is read.
    const given = local.splice(0).map((input, place): PointInput => {
      if (input.type !== 'file') return input;
      const source = (copy: PointInput = input): ByteSource => (copy.type === 'file' ? copy : input).bytes;
      return {
        type: 'file',
        bytes: {
          ...input.bytes,
          read: (...range) => source(copies[place]).read(...range),
          readInto: (...range) => source(copies[place]).readInto!(...range),
        },
      };
    });
    const inputs = (): PointInput[] | undefined => (given.length > 0 ? [...given] : undefined);
    const stop = AbortSignal.any([withdrawal.signal, halt.signal]);
    const running = isEarly ? this.#queue.runEarly(record, { isStored, inputs }, stop) : undefined;
    try {
      await isStored;
    } catch (error) {
      await running;
      if (!resumed) await this.#sweep(id);
      throw error;
    }
    given.length = sent.length = 0;
    onStored();
    await running;
  }
}
