import { IsofrontError } from '../core/errors.ts';
import type { JobInfo } from '../core/job.ts';
import type { WorkerEvent } from '../core/protocol.ts';
import type { Database, JobChange, UpdateOptions } from '../storage/database.ts';
import type { JobRecord } from '../storage/schema.ts';

/** Milliseconds between two progress messages of one phase. */
const PROGRESS_INTERVAL = 50;

interface Progress {
  id: string;
  phase: string;
  fraction: number;
}

/** What the workers of one database tell each other. */
type Notice = { type: 'changed' } | ({ type: 'progress' } & Progress);

export function jobNotFound(id: string): IsofrontError {
  return new IsofrontError(
    'job-not-found',
    `There is no job with the id "${id}". It may have been removed: list the jobs to see.`,
  );
}

/** The jobs as they stand: the stored records, with the progress of those that run here or in another tab. */
export class Board {
  /** In queue order, as of the last refresh. */
  records: JobRecord[] = [];
  readonly #db: Database;
  readonly #channel: BroadcastChannel;
  readonly #progress = new Map<string, Progress>();
  readonly #listeners = new Set<(event: WorkerEvent) => void>();
  #reportedAt = -Infinity;

  constructor(db: Database, database: string) {
    this.#db = db;
    this.#channel = new BroadcastChannel(`isofront/${database}`);
    this.#channel.onmessage = ({ data }: MessageEvent<Notice>): void => {
      // A refresh that fails here fails again, and is reported, on the next call from the page.
      if (data.type === 'changed') this.refresh().catch(() => undefined);
      else this.#advance(data);
    };
  }

  listen(listener: (event: WorkerEvent) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  record(id: string): JobRecord | undefined {
    return this.records.find((record) => record.id === id);
  }

  infoOf({ id, options, name, engine, state, savedFraction, warnings, error }: JobRecord): JobInfo {
    const live = state === 'running' ? this.#progress.get(id) : undefined;
    const phase = live?.phase ?? (state === 'running' ? 'read' : state);
    const fraction = Math.max(live?.fraction ?? 0, savedFraction);
    return {
      id,
      kind: options.kind,
      name,
      ...(engine && { engine }),
      state,
      phase,
      fraction,
      savedFraction,
      warnings,
      ...(error && { error }),
    };
  }

  infos(): JobInfo[] {
    return this.records.map((record) => this.infoOf(record));
  }

  async refresh(): Promise<void> {
    this.records = await this.#db.jobs();
    for (const id of this.#progress.keys())
      if (this.record(id)?.state !== 'running') this.#progress.delete(id);
    this.#emit({ type: 'jobs', jobs: this.infos() });
  }

  /** Tells everyone that the stored jobs changed. */
  async announce(): Promise<void> {
    this.#channel.postMessage({ type: 'changed' } satisfies Notice);
    await this.refresh();
  }

  async update(id: string, change: JobChange, options?: UpdateOptions): Promise<JobRecord | undefined> {
    const record = await this.#db.update(id, change, options);
    await this.announce();
    return record;
  }

  /** Notes the progress of the job that runs here. */
  report(id: string, phase: string, fraction: number): void {
    const now = performance.now();
    if (phase === this.#progress.get(id)?.phase && now - this.#reportedAt < PROGRESS_INTERVAL) return;
    this.#reportedAt = now;
    this.#channel.postMessage({ type: 'progress', id, phase, fraction } satisfies Notice);
    this.#advance({ id, phase, fraction });
  }

  close(): void {
    this.#channel.close();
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
    this.#emit({ type: 'progress', job: this.infoOf(record) });
  }

  #emit(event: WorkerEvent): void {
    for (const listener of [...this.#listeners]) listener(event);
  }
}
