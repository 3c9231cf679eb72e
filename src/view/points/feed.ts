import type { Cloud, PointBatch, PointTap } from '../../core/cloud.ts';
import type { Gpu } from '../../gpu/device.ts';
import { readPoints } from '../../cloud/read-points.ts';
import type { Database } from '../../storage/database.ts';
import { openInput } from '../../storage/inputs.ts';
import type { JobSource } from '../job-source.ts';
import { PointReading, type ShownPoints } from './reading.ts';

export type { ShownPoints };

interface Watcher {
  listener: (points: ShownPoints | undefined) => void;
  onError: (error: unknown) => void;
}

/** One job's points on the device, while some view follows the job. */
interface WatchedJob {
  watchers: Set<Watcher>;
  points?: ShownPoints;
  /** Stays after it has finished or failed, so that nothing is read again unasked. */
  reading?: PointReading;
  /** The job's tap, while that is what feeds `reading`. */
  tap?: PointTap;
  failure?: { error: unknown };
}

interface Sources {
  db: Database;
  jobStore: JobSource;
  loadLazWasm: () => Promise<ArrayBuffer>;
  gpu: () => Promise<Gpu>;
}

/** Brings points to the views: from a job's own passes over its input, or else from the stored input. */
export class PointFeed {
  readonly #sources: Sources;
  readonly #watchedJobs = new Map<string, WatchedJob>();
  /** The taps of jobs that are in their first pass. */
  readonly #taps = new Map<string, PointTap>();
  readonly #devices = new WeakSet<GPUDevice>();

  constructor(sources: Sources) {
    this.#sources = sources;
    sources.jobStore.listen((event) => {
      if (event.type === 'jobs') for (const id of [...this.#watchedJobs.keys()]) this.#sync(id);
    });
  }

  /**
   * Calls `listener` whenever a job's points change, until the returned function is called. It gets `undefined`
   * when they are withdrawn, as after the loss of the device, and no points for a job that has none or is not
   * stored. `onError` hears why they could not be read or uploaded.
   */
  watch(id: string, listener: Watcher['listener'], onError: Watcher['onError']): () => void {
    const watched = this.#watchedJobs.get(id) ?? { watchers: new Set() };
    const watcher = { listener, onError };
    this.#watchedJobs.set(id, watched);
    watched.watchers.add(watcher);
    if (watched.points) listener(watched.points);
    if (watched.failure) onError(watched.failure.error);
    this.#sync(id);
    return () => {
      if (!watched.watchers.delete(watcher) || watched.watchers.size > 0) return;
      this.#watchedJobs.delete(id);
      abandon(watched);
      replace(watched, undefined);
    };
  }

  /** For a job that is about to read its input. It costs the job nothing while nobody watches. */
  tap(id: string): PointTap {
    const fed = (): PointReading | undefined => {
      const watched = this.#watchedJobs.get(id);
      return watched?.tap === tap ? watched.reading : undefined;
    };
    const tap: PointTap = {
      preview: (batch) => fed()?.preview(batch()),
      follow: (cloud) => ({ info: cloud.info, batches: () => this.#pass(id, cloud, fed) }),
      close: () => {
        this.#taps.delete(id);
        const watched = this.#watchedJobs.get(id);
        if (watched?.tap === tap) abandon(watched);
        this.#sync(id);
      },
    };
    this.#taps.set(id, tap);
    const watched = this.#watchedJobs.get(id);
    if (watched && watched.points?.reading !== false) abandon(watched);
    this.#sync(id);
    return tap;
  }

  /** A job's pass over its cloud. The first one also feeds the reading that has followed the job so far. */
  async *#pass(id: string, cloud: Cloud, fed: () => PointReading | undefined): AsyncGenerator<PointBatch> {
    const reading = this.#taps.delete(id) ? fed() : undefined;
    await reading?.begin(cloud.info);
    for await (const batch of cloud.batches()) {
      reading?.add(batch);
      yield batch;
    }
    reading?.finish();
    const watched = this.#watchedJobs.get(id);
    if (reading && watched?.reading === reading) watched.tap = undefined;
  }

  /** Starts a reading if one is wanted, and withdraws the points of a job that is gone. */
  #sync(id: string): void {
    const watched = this.#watchedJobs.get(id);
    if (!watched) return;
    const record = this.#sources.jobStore.record(id);
    if (record?.options.kind !== 'distance' || record.inputs.length === 0) {
      abandon(watched);
      return replace(watched, undefined);
    }
    if (watched.reading) return;
    const reading = new PointReading(this.#gpu(), record.options.bounds, {
      show: (points) => replace(watched, points),
      fail: (error) => {
        watched.failure = { error };
        replace(watched, undefined);
        for (const { onError } of [...watched.watchers]) onError(error);
      },
    });
    watched.reading = reading;
    watched.tap = this.#taps.get(id);
    if (watched.tap) return;
    const { db, loadLazWasm } = this.#sources;
    const inputs = record.inputs.map((input) => openInput(db, id, input));
    const options = { signal: reading.signal, columns: record.options.columns, loadLazWasm };
    readPoints(inputs, options, reading).catch((error: unknown) => reading.fail(error));
  }

  /** The worker's device. When it is lost, every watched job starts again on the next. */
  async #gpu(): Promise<Gpu> {
    const gpu = await this.#sources.gpu();
    if (this.#devices.has(gpu.device)) return gpu;
    this.#devices.add(gpu.device);
    void gpu.device.lost.then(() => {
      for (const [id, watched] of [...this.#watchedJobs]) {
        abandon(watched);
        replace(watched, undefined);
        this.#sync(id);
      }
    });
    return gpu;
  }
}

/** Stops the reading. What it has shown stays until the next has something to show. */
function abandon(watched: WatchedJob): void {
  watched.reading?.stop();
  watched.reading = watched.tap = watched.failure = undefined;
}

function replace(watched: WatchedJob, points: ShownPoints | undefined): void {
  const old = watched.points;
  if (old === points) return;
  watched.points = points;
  for (const { listener } of [...watched.watchers]) listener(points);
  old?.buffers.points.destroy();
}
