import type { Cloud, CloudPart, PointBatch, PointInput, PointTap, ScanStore } from '../../core/cloud.ts';
import type { Box } from '../../core/grid/grid.ts';
import type { Gpu } from '../../gpu/device.ts';
import { readPoints } from '../../cloud/read-points.ts';
import { checkPointOptions } from '../../core/job/check-spec.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import { neededBox } from '../../core/solver/counted-box.ts';
import type { Threads } from '../../core/threads.ts';
import type { JobSource } from '../job-source.ts';
import { PointReading, type ShownPoints } from './reading.ts';

export type { ShownPoints };

/** A view that comes before a job has read this many points gets them from the job's own pass. */
const JOINING_POINTS = 2 ** 19;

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
  /** The options of a job that has begun to read, for as long as it is neither stored nor withdrawn. */
  early?: JobOptions;
  failure?: { error: unknown };
  /** Resolves with the first of its watchers' `wanted`. */
  wanted: Promise<void>;
  onWanted: () => void;
}

interface Sources {
  threads: Threads;
  openScan: (id: string) => Promise<{ inputs: PointInput[]; store: ScanStore }>;
  jobStore: JobSource;
  loadLazWasm: () => Promise<ArrayBuffer>;
  gpu: () => Promise<Gpu>;
}

/** Brings points to the views: from a job's own passes over its input, or else from the stored input. */
export class PointFeed {
  readonly #sources: Sources;
  readonly #watchedJobs = new Map<string, WatchedJob>();
  /** The taps that a reading can still join. */
  readonly #taps = new Map<string, { tap: PointTap; options: JobOptions }>();
  /** Whether a job may soon be watched. */
  hasViews = false;
  readonly #devices = new WeakSet<GPUDevice>();

  constructor(sources: Sources) {
    this.#sources = sources;
    sources.jobStore.listen((event) => {
      if (event.type !== 'jobs') return;
      const gone = 'id' in event && !event.job ? this.#watchedJobs.get(event.id) : undefined;
      if (gone) gone.early = undefined;
      for (const id of [...this.#watchedJobs.keys()]) this.#sync(id);
    });
  }

  /**
   * Calls `listener` whenever a job's points change, until the returned function is called. It gets `undefined`
   * when they are withdrawn, as after the loss of the device, and no points for a job that has none or is not
   * stored. `onError` hears why they could not be read or uploaded. A large cloud may stay a preview until `wanted` resolves.
   */
  watch(
    id: string,
    listener: Watcher['listener'],
    onError: Watcher['onError'],
    wanted: Promise<void> = Promise.resolve(),
  ): () => void {
    const watched = this.#watchedJobs.get(id) ?? newWatchedJob();
    void wanted.then(watched.onWanted);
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
  tap(id: string, options: JobOptions): PointTap {
    const fed = (): PointReading | undefined => {
      const watched = this.#watchedJobs.get(id);
      return watched?.tap === tap ? watched.reading : undefined;
    };
    const tap: PointTap = {
      preview: (batch) => fed()?.preview(batch()),
      follow: (cloud) => ({ info: cloud.info, batches: (part) => this.#pass(id, cloud, part, fed) }),
      close: () => {
        this.#taps.delete(id);
        const watched = this.#watchedJobs.get(id);
        if (watched?.tap === tap) abandon(watched);
        this.#sync(id);
      },
    };
    this.#taps.set(id, { tap, options });
    const watched = this.#watchedJobs.get(id);
    if (watched && watched.points?.reading !== false) abandon(watched);
    this.#sync(id);
    return tap;
  }

  /**
   * A job's pass over its cloud. The first one also feeds the reading that has followed the job so far, or that joins
   * while it has only just begun.
   */
  async *#pass(
    id: string,
    cloud: Cloud,
    part: CloudPart | undefined,
    fed: () => PointReading | undefined,
  ): AsyncGenerator<PointBatch> {
    let reading: PointReading | undefined;
    let missed: PointBatch[] | undefined = this.#taps.has(id) ? [] : undefined;
    const join = async (isLastChance: boolean): Promise<void> => {
      if (!missed || !((reading = fed()) ?? isLastChance)) return;
      this.#taps.delete(id);
      await reading?.begin(cloud.info);
      for (const batch of missed) reading?.add(batch);
      missed = undefined;
    };
    let points = 0;
    for await (const batch of cloud.batches(part)) {
      points += batch.positions.length / 3;
      await join(!this.hasViews || points > JOINING_POINTS);
      missed?.push({ positions: batch.positions.slice(), colors: batch.colors?.slice() });
      reading?.add(batch);
      yield batch;
    }
    await join(true);
    reading?.finish();
    const watched = this.#watchedJobs.get(id);
    if (reading && watched?.reading === reading) watched.tap = undefined;
  }

  /** Starts a reading if one is wanted, and withdraws the points of a job that is gone. */
  #sync(id: string): void {
    const watched = this.#watchedJobs.get(id);
    if (!watched) return;
    const record = this.#sources.jobStore.record(id);
    // A job can read while it is still being stored.
    const tapped = this.#taps.get(id);
    watched.early = record ? undefined : (watched.early ?? tapped?.options);
    const options = record?.options ?? watched.early;
    if (options?.kind !== 'distance') {
      abandon(watched);
      return replace(watched, undefined);
    }
    if (watched.reading || !(record ?? tapped)) return;
    const within = boxOf(options);
    const reading = new PointReading(this.#gpu(), within, {
      wanted: watched.wanted,
      show: (points) => replace(watched, points),
      fail: (error) => {
        watched.failure = { error };
        replace(watched, undefined);
        for (const { onError } of [...watched.watchers]) onError(error);
      },
    });
    watched.reading = reading;
    watched.tap = tapped?.tap;
    if (watched.tap) return;
    const { openScan, threads, loadLazWasm } = this.#sources;
    const given = {
      signal: reading.signal,
      ...checkPointOptions(options),
      within,
      threads,
      loadLazWasm,
    };
    openScan(record!.scan!)
      .then(({ inputs, store }) => readPoints(inputs, { ...given, store }, reading))
      .catch((error: unknown) => reading.fail(error));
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

function newWatchedJob(): WatchedJob {
  let onWanted!: () => void;
  const wanted = new Promise<void>((resolve) => (onWanted = resolve));
  return { watchers: new Set(), wanted, onWanted };
}

/** The box to which a job's points are cropped. A job whose grid is impossible says so itself. */
function boxOf(options: JobOptions<'distance'>): Box | undefined {
  try {
    return neededBox(options);
  } catch {
    return options.region;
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
