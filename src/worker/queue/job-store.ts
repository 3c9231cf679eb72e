import { jobNotFound } from '../../core/errors.ts';
import type { JobInfo } from '../../core/job/job.ts';
import type { WorkerEvent } from '../../core/job/protocol.ts';
import { compareInQueue, type Database, type JobChange, type UpdateOptions } from '../../storage/database.ts';
import { storedBytesOf, type JobRecord } from '../../storage/schema.ts';

/** Milliseconds between two progress messages of one phase. */
const PROGRESS_INTERVAL = 50;

interface Progress {
  id: string;
  phase: string;
  fraction: number;
}

/** What the workers of one database tell each other. */
type Notice = { type: 'changed'; id?: string } | ({ type: 'progress' } & Progress);

/** The jobs as they stand: the stored records, with the progress of those that run here or in another tab. */
export class JobStore {
  /** In queue order, as of the last refresh. */
  records: JobRecord[] = [];
  #byId = new Map<string, JobRecord>();
  /** Reads are published in the order in which they were asked for. */
  #lastRead: Promise<unknown> = Promise.resolve();
  readonly #db: Database;
  readonly #channel: BroadcastChannel;
  readonly #progress = new Map<string, Progress>();
  /** Jobs whose input is still being stored. */
  readonly #arrivals = new Map<string, JobInfo>();
  /** Changes that storage would not take. They hold in this worker until a later write carries them. */
  readonly #overrides = new Map<string, Partial<JobRecord>>();
  readonly #listeners = new Set<(event: WorkerEvent) => void>();
  #reportedAt = -Infinity;

  /** @param scope Names the workers that share the database. */
  constructor(db: Database, scope: string) {
    this.#db = db;
    this.#channel = new BroadcastChannel(`isofront/${scope}`);
    this.#channel.onmessage = ({ data }: MessageEvent<Notice>): void => {
      // A refresh that fails here fails again, and is reported, on the next call from the page.
      if (data.type === 'changed') this.refresh(data.id).catch(() => undefined);
      else this.#advance(data);
    };
  }

  listen(listener: (event: WorkerEvent) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  record(id: string): JobRecord | undefined {
    return this.#byId.get(id);
  }

  isArriving(id: string): boolean {
    return this.#arrivals.has(id);
  }

  infos(): JobInfo[] {
    const arriving = [...this.#arrivals.values()].filter(({ id }) => !this.record(id));
    return [...this.records.map((record) => this.#infoOf(record)), ...arriving];
  }

  /** One job, read afresh. */
  async info(id: string): Promise<JobInfo> {
    const record = this.#overridden(await this.#db.job(id));
    const info = record ? this.#infoOf(record) : this.#arrivals.get(id);
    if (!info) throw jobNotFound(id);
    return info;
  }

  /** Reads one job afresh, or all. */
  refresh(id?: string): Promise<void> {
    const publish =
      id === undefined
        ? this.#db.jobs().then((records) => (): void => this.#publish(records))
        : this.#db.job(id).then((record) => (): void => this.#publishOne(id, record));
    const read = Promise.all([publish, this.#lastRead]).then(([tell]) => tell());
    this.#lastRead = Promise.allSettled([read, this.#lastRead]).then(() => undefined);
    return read;
  }

  /** Tells everyone that one stored job changed, or several. */
  async announce(id?: string): Promise<void> {
    this.#channel.postMessage({ type: 'changed', id } satisfies Notice);
    await this.refresh(id);
  }

  async update(id: string, change: JobChange, options?: UpdateOptions): Promise<JobRecord | undefined> {
    const scan = this.record(id)?.scan;
    const record = await this.#db.update(id, (found) => change(this.#overridden(found)), options);
    this.#overrides.delete(id);
    await this.announce(id);
    // The next job on its scan now counts those bytes.
    const heir = !record && scan !== undefined ? (await this.#db.scan(scan))?.jobs[0] : undefined;
    if (heir) await this.announce(heir);
    return record;
  }

  /** Ends an unfinished job in this worker alone, when storage has failed, so that nobody waits for it. */
  override(id: string, ending: Partial<JobRecord>): void {
    this.#overrides.set(id, ending);
    this.#publishOne(id, this.record(id));
  }

  /** Lists a job that is not stored yet, or notes how far its input has come. */
  showArrival(info: JobInfo): void {
    const isNew = !this.#arrivals.has(info.id);
    this.#arrivals.set(info.id, info);
    if (isNew || info.state === 'failed') this.#publishOne(info.id, this.record(info.id));
    else if (this.#isTimeToReport()) this.#emit({ type: 'progress', job: info });
  }

  async endArrival(id: string): Promise<void> {
    try {
      await this.announce(id);
    } finally {
      this.#arrivals.delete(id);
      if (!this.record(id)) this.#publishOne(id, undefined);
    }
  }

  /** Notes the progress of the job that runs here, once it is stored. */
  report(id: string, phase: string, fraction: number): void {
    if (!this.record(id)) return;
    if (phase === this.#progress.get(id)?.phase && !this.#isTimeToReport()) return;
    this.#channel.postMessage({ type: 'progress', id, phase, fraction } satisfies Notice);
    this.#advance({ id, phase, fraction });
  }

  close(): void {
    this.#channel.close();
  }

  #isTimeToReport(): boolean {
    const now = performance.now();
    if (now - this.#reportedAt < PROGRESS_INTERVAL) return false;
    this.#reportedAt = now;
    return true;
  }

  #overridden(record: JobRecord | undefined): JobRecord | undefined {
    const ending = record && this.#overrides.get(record.id);
    return ending && (record.state === 'queued' || record.state === 'running')
      ? { ...record, ...ending }
      : record;
  }

  #infoOf(record: JobRecord): JobInfo {
    const { id, options, name, engine, state, savedFraction, warnings, error } = record;
    const live = state === 'running' ? this.#progress.get(id) : undefined;
    const firstPhase = record.field ? 'update' : 'read';
    return {
      id,
      kind: options.kind,
      name,
      ...('field' in options && { field: options.field }),
      ...(engine && { engine }),
      state,
      phase: live?.phase ?? (state === 'running' ? firstPhase : state),
      fraction: Math.max(live?.fraction ?? 0, savedFraction),
      savedFraction,
      storedBytes: storedBytesOf(record),
      warnings,
      ...(error && { error }),
    };
  }

  #publish(records: JobRecord[]): void {
    const runners = new Map(this.records.map(({ id, runner }) => [id, runner]));
    this.records = records.flatMap((record) => this.#overridden(record) ?? []);
    this.#byId = new Map(this.records.map((record) => [record.id, record]));
    for (const id of this.#progress.keys()) {
      const record = this.record(id);
      // Whoever takes a job over starts from its checkpoint.
      if (record?.state !== 'running' || record.runner !== runners.get(id)) this.#progress.delete(id);
    }
    this.#emit({ type: 'jobs', jobs: this.infos() });
  }

  #publishOne(id: string, stored: JobRecord | undefined): void {
    const [before, record] = [this.record(id), this.#overridden(stored)];
    const others = before ? this.records.toSpliced(this.records.indexOf(before), 1) : [...this.records];
    const index = record ? others.findLastIndex((other) => compareInQueue(other, record) < 0) + 1 : -1;
    this.records = record ? others.toSpliced(index, 0, record) : others;
    if (record) this.#byId.set(id, record);
    else this.#byId.delete(id);
    if (record?.state !== 'running' || record.runner !== before?.runner) this.#progress.delete(id);
    if (record) return this.#emit({ type: 'jobs', id, job: this.#infoOf(record), index });
    const arriving = [...this.#arrivals.keys()].filter((each) => !this.record(each));
    this.#emit({
      type: 'jobs',
      id,
      job: this.#arrivals.get(id),
      index: others.length + arriving.indexOf(id),
    });
  }

  #advance({ id, phase, fraction }: Progress): void {
    const record = this.record(id);
    if (record?.state !== 'running') return;
    // A second remedy pass would take the bar backwards.
    this.#progress.set(id, {
      id,
      phase,
      fraction: Math.max(fraction, this.#progress.get(id)?.fraction ?? 0),
    });
    this.#emit({ type: 'progress', job: this.#infoOf(record) });
  }

  #emit(event: WorkerEvent): void {
    for (const listener of [...this.#listeners]) listener(event);
  }
}
