import type { ByteSource, PointInput } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import type { JobInfo } from '../../core/job/job.ts';
import type { SentPoints } from '../../core/job/protocol.ts';
import { download, fileNameOf } from '../../cloud/download.ts';
import { receivePoints } from '../../cloud/receive-points.ts';
import { openInput, storeInput, type StreamedInput } from '../../storage/inputs.ts';
import type { InputRecord, JobRecord } from '../../storage/schema.ts';
import type { Queue } from './queue.ts';
import { checkSource } from './source-field.ts';
import type { WorkerParts } from '../parts.ts';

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

function sizeOf(input: PointInput): number {
  return input.type === 'file' ? input.bytes.size : input.positions.size + (input.colors?.size ?? 0);
}

/** Takes jobs in. While its input is being stored, a job is listed in this tab only, and can be withdrawn. */
export class Intake {
  readonly #parts: WorkerParts;
  readonly #queue: Queue;
  readonly #arriving = new Map<string, Arrival>();
  readonly #submissions = new Set<Promise<void>>();
  #lastInLine: Promise<unknown> = Promise.resolve();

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

  async #submit(id: string, options: JobOptions, inputs: Sent[]): Promise<void> {
    const { jobStore, locks } = this.#parts;
    if ('field' in options) {
      if (!jobStore.record(options.field)) await jobStore.refresh();
      checkSource(jobStore, options.field);
    }
    const isDownload = inputs.some((input) => 'url' in input);
    const [withdrawal, halt] = [new AbortController(), new AbortController()];
    const info: JobInfo = {
      id,
      kind: options.kind,
      name: options.name ?? defaultName(options, inputs),
      state: 'queued',
      phase: isDownload ? 'download' : 'upload',
      fraction: 0,
      savedFraction: 0,
      inputFraction: 0,
      storedBytes: 0,
      warnings: [],
    };
    jobStore.showArrival(info);

    const stored = (isDownload ? Promise.resolve() : this.#lastInLine).then(
      () =>
        new Promise<void>((resolve, reject) => {
          locks
            .hold(id, () => this.#store(info, options, inputs, { withdrawal, halt }, resolve))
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

  /** Waits until a job's input is stored, or has failed to be. */
  async arrival(id: string): Promise<void> {
    await this.#arriving.get(id)?.settled;
  }

  /** Finishes storing local inputs, and gives up downloads. Every `submit` has settled when it resolves. */
  async stop(): Promise<void> {
    await this.#lastInLine;
    const reason = new IsofrontError(
      'closed',
      'The service was closed during the download. Submit the job again.',
    );
    for (const { withdrawal } of this.#arriving.values()) withdrawal.abort(reason);
    await Promise.allSettled(this.#submissions);
  }

  /** Stores a job and calls `onStored`. If the queue is idle the job runs meanwhile, and this lasts as long as that run. */
  async #store(
    info: JobInfo,
    options: JobOptions,
    sent: Sent[],
    { withdrawal, halt }: Omit<Arrival, 'settled'>,
    onStored: () => void,
  ): Promise<void> {
    const { db, jobStore, settings, warnings } = this.#parts;
    const { id, name } = info;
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
      inputs: [],
      savedFraction: 0,
      warnings,
      ...(isEarly ? { state: 'running', runner: settings.worker, crashes: 0 } : { state: 'queued' }),
    };
    let copies: PointInput[] = [];
    const isStored = this.#storeInputs(info, sent, withdrawal.signal).then(async (stored) => {
      const order = ((await db.jobs()).at(-1)?.order ?? 0) + 1;
      await db.update(id, () => ({ ...record, order, inputs: stored }));
      copies = stored.map((input) => openInput(db, id, input));
      if (isEarly) await jobStore.announce();
    });
    // A file may change on disk once it is stored, so from then on its copy is read.
    const given = local.splice(0).map((input, place): PointInput => {
      if (input.type !== 'file') return input;
      const source = (copy: PointInput = input): ByteSource => (copy.type === 'file' ? copy : input).bytes;
      return {
        type: 'file',
        bytes: { ...input.bytes, read: (offset, length) => source(copies[place]).read(offset, length) },
      };
    });
    const inputs = (): PointInput[] | undefined => (given.length > 0 ? [...given] : undefined);
    const stop = AbortSignal.any([withdrawal.signal, halt.signal]);
    const running = isEarly ? this.#queue.runEarly(record, { isStored, inputs }, stop) : undefined;
    try {
      await isStored;
    } catch (error) {
      await running;
      await db.update(id, (found) => found, { sweep: true }).catch(() => undefined);
      throw error;
    }
    given.length = sent.length = 0;
    onStored();
    await running;
  }

  async #storeInputs(info: JobInfo, inputs: Sent[], signal: AbortSignal): Promise<InputRecord[]> {
    const { jobStore, db } = this.#parts;
    const records: InputRecord[] = [];
    let storedBytes = 0;
    for (const [place, sent] of inputs.entries()) {
      let [done, total] = [0, Infinity];
      const onProgress = (_: number, size: number | undefined): void => void (total = size ?? Infinity);
      const input: PointInput | StreamedInput =
        'url' in sent
          ? { type: 'stream', name: fileNameOf(sent.url), pieces: download(sent.url, { signal, onProgress }) }
          : receivePoints(sent);
      if (input.type !== 'stream') total = sizeOf(input);
      const onBytes = (count: number): void => {
        signal.throwIfAborted();
        [done, storedBytes] = [done + count, storedBytes + count];
        jobStore.showArrival({
          ...info,
          storedBytes,
          inputFraction: (place + Math.min(1, done / total)) / inputs.length,
        });
      };
      records.push(await storeInput({ db, job: info.id, place, onBytes }, input));
    }
    signal.throwIfAborted();
    return records;
  }
}
