import type { Cloud, PointBatch } from '../../core/cloud.ts';
import type { Gpu } from '../../gpu/device.ts';
import type { PointTap } from '../../jobs/context.ts';
import { readPoints } from '../../cloud/read-points.ts';
import type { Database } from '../../storage/database.ts';
import { openInput } from '../../storage/inputs.ts';
import type { Board } from '../../worker/queue/job-store.ts';
import { PointReading, type ShownPoints } from './reading.ts';

export type { ShownPoints };

interface Watcher {
  listener: (points: ShownPoints | undefined) => void;
  onError: (error: unknown) => void;
}

/** One job's points on the device, while some view follows the job. */
interface Exhibit {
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
  board: Board;
  loadLazWasm: () => Promise<ArrayBuffer>;
  gpu: () => Promise<Gpu>;
}

/** Brings points to the views: from a job's own passes over its input, or else from the stored input. */
export class PointFeed {
  readonly #sources: Sources;
  readonly #exhibits = new Map<string, Exhibit>();
  /** The taps of jobs that are in their first pass. */
  readonly #taps = new Map<string, PointTap>();
  readonly #devices = new WeakSet<GPUDevice>();

  constructor(sources: Sources) {
    this.#sources = sources;
    sources.board.listen((event) => {
      if (event.type === 'jobs') for (const id of [...this.#exhibits.keys()]) this.#sync(id);
    });
  }

  /**
   * Calls `listener` whenever a job's points change, until the returned function is called. It gets `undefined`
   * when they are withdrawn, as after the loss of the device, and no points for a job that has none or is not
   * stored. `onError` hears why they could not be read or uploaded.
   */
  watch(id: string, listener: Watcher['listener'], onError: Watcher['onError']): () => void {
    const exhibit = this.#exhibits.get(id) ?? { watchers: new Set() };
    const watcher = { listener, onError };
    this.#exhibits.set(id, exhibit);
    exhibit.watchers.add(watcher);
    if (exhibit.points) listener(exhibit.points);
    if (exhibit.failure) onError(exhibit.failure.error);
    this.#sync(id);
    return () => {
      if (!exhibit.watchers.delete(watcher) || exhibit.watchers.size > 0) return;
      this.#exhibits.delete(id);
      abandon(exhibit);
      replace(exhibit, undefined);
    };
  }

  /** For a job that is about to read its input. It costs the job nothing while nobody watches. */
  tap(id: string): PointTap {
    const fed = (): PointReading | undefined => {
      const exhibit = this.#exhibits.get(id);
      return exhibit?.tap === tap ? exhibit.reading : undefined;
    };
    const tap: PointTap = {
      preview: (batch) => fed()?.preview(batch()),
      follow: (cloud) => ({ info: cloud.info, batches: () => this.#pass(id, cloud, fed) }),
      close: () => {
        this.#taps.delete(id);
        const exhibit = this.#exhibits.get(id);
        if (exhibit?.tap === tap) abandon(exhibit);
        this.#sync(id);
      },
    };
    this.#taps.set(id, tap);
    const exhibit = this.#exhibits.get(id);
    if (exhibit && exhibit.points?.reading !== false) abandon(exhibit);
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
    const exhibit = this.#exhibits.get(id);
    if (reading && exhibit?.reading === reading) exhibit.tap = undefined;
  }

  /** Starts a reading if one is wanted, and withdraws the points of a job that is gone. */
  #sync(id: string): void {
    const exhibit = this.#exhibits.get(id);
    if (!exhibit) return;
    const record = this.#sources.board.record(id);
    if (record?.options.kind !== 'distance' || record.inputs.length === 0) {
      abandon(exhibit);
      return replace(exhibit, undefined);
    }
    if (exhibit.reading) return;
    const reading = new PointReading(this.#gpu(), record.options.bounds, {
      show: (points) => replace(exhibit, points),
      fail: (error) => {
        exhibit.failure = { error };
        replace(exhibit, undefined);
        for (const { onError } of [...exhibit.watchers]) onError(error);
      },
    });
    exhibit.reading = reading;
    exhibit.tap = this.#taps.get(id);
    if (exhibit.tap) return;
    const { db, loadLazWasm } = this.#sources;
    const inputs = record.inputs.map((input) => openInput(db, id, input));
    const options = { signal: reading.signal, columns: record.options.columns, loadLazWasm };
    readPoints(inputs, options, reading).catch((error: unknown) => reading.fail(error));
  }

  /** The worker's device. When it is lost, every exhibit starts again on the next. */
  async #gpu(): Promise<Gpu> {
    const gpu = await this.#sources.gpu();
    if (this.#devices.has(gpu.device)) return gpu;
    this.#devices.add(gpu.device);
    void gpu.device.lost.then(() => {
      for (const [id, exhibit] of [...this.#exhibits]) {
        abandon(exhibit);
        replace(exhibit, undefined);
        this.#sync(id);
      }
    });
    return gpu;
  }
}

/** Stops the reading. What it has shown stays until the next has something to show. */
function abandon(exhibit: Exhibit): void {
  exhibit.reading?.stop();
  exhibit.reading = exhibit.tap = exhibit.failure = undefined;
}

function replace(exhibit: Exhibit, points: ShownPoints | undefined): void {
  const old = exhibit.points;
  if (old === points) return;
  exhibit.points = points;
  for (const { listener } of [...exhibit.watchers]) listener(points);
  old?.buffers.points.destroy();
}
