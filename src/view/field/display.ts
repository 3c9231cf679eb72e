import type { FieldSolve } from '../../core/solver/engine.ts';
import { jobNotFound, toIsofrontError } from '../../core/errors.ts';
import { readPages } from '../../core/field/field.ts';
import { HEADER } from '../../core/solver/schedule.ts';
import type { Gpu } from '../../gpu/device.ts';
import { GpuSolve } from '../../gpu/solver/solve.ts';
import { openCheckpoint, type FieldStorage } from '../../storage/checkpoints.ts';
import type { FieldManifest } from '../../storage/schema.ts';
import type { DeviceSource, JobSource } from '../job-source.ts';
import type { FieldFeed, ShownField } from './feed.ts';
import { FieldMirror } from './mirror.ts';

/** Copying a CPU solve to the device may take one part in this many of the time. */
const MIRROR_REST = 15;

/** Milliseconds before another try at a CPU solve that could not be copied. Each try copies all its sites. */
const RETRY_REST = 2000;

interface Watcher {
  listener: (field: ShownField | undefined) => void;
  onError: (error: unknown) => void;
}

/** One job's field on the device, while some view follows the job. */
interface WatchedJob {
  watchers: Set<Watcher>;
  mirror?: FieldMirror;
  /** The solve that `mirror` follows, if it is not a stored checkpoint. */
  source?: FieldSolve;
  /** The state of `source`, until that is withdrawn. */
  schedule?: ShownField['schedule'];
  restUntil: number;
  /** Its stored result was found damaged once already. */
  recomputed?: boolean;
  /** Storage was asked for its record. Asking is itself news, so asking on all news would never end. */
  wasSought?: boolean;
  busy: boolean;
  stale: boolean;
}

/** Brings fields to the views: a GPU solve's own buffers, or else a mirror of a CPU solve or of the stored field. */
export class FieldDisplay implements FieldFeed {
  readonly #storage: FieldStorage;
  readonly #jobStore: JobSource;
  readonly #devices: DeviceSource;
  /** Queues a job again whose stored result is damaged. */
  readonly #recompute: (id: string) => Promise<void>;
  readonly #watchedJobs = new Map<string, WatchedJob>();
  readonly #solves = new Map<string, FieldSolve>();
  #hasGpu?: Promise<boolean>;

  constructor(
    storage: FieldStorage,
    jobStore: JobSource,
    devices: DeviceSource,
    recompute: (id: string) => Promise<void>,
  ) {
    this.#recompute = recompute;
    this.#storage = storage;
    this.#jobStore = jobStore;
    this.#devices = devices;
    jobStore.listen((event) => {
      for (const id of this.#watchedJobs.keys())
        if (event.type === 'jobs' || event.job.id === id) void this.#sync(id);
    });
    devices.onLoss = (): void => {
      for (const [id, watched] of this.#watchedJobs) {
        replace(watched, undefined);
        void this.#sync(id);
      }
    };
  }

  async gpu(): Promise<Gpu | undefined> {
    // The first answer stands, since a canvas keeps its kind of context for good.
    this.#hasGpu ??= this.#devices.gpu().then(
      () => true,
      () => false,
    );
    return (await this.#hasGpu) ? this.#devices.gpu() : undefined;
  }

  watch(id: string, listener: Watcher['listener'], onError: Watcher['onError']): () => void {
    const watched = this.#watchedJobs.get(id) ?? {
      watchers: new Set(),
      restUntil: 0,
      busy: false,
      stale: false,
    };
    const watcher = { listener, onError };
    this.#watchedJobs.set(id, watched);
    watched.watchers.add(watcher);
    if (watched.mirror) listener(shown(watched));
    void this.#sync(id);
    return () => {
      if (!watched.watchers.delete(watcher) || watched.watchers.size > 0) return;
      this.#watchedJobs.delete(id);
      replace(watched, undefined);
    };
  }

  /** Makes a running solve visible, until the returned function is called. */
  offer(id: string, field: FieldSolve): () => void {
    this.#solves.set(id, field);
    void this.#sync(id);
    return () => {
      this.#solves.delete(id);
      const watched = this.#watchedJobs.get(id);
      if (watched?.schedule) {
        watched.schedule = undefined;
        publish(watched);
      }
      void this.#sync(id);
    };
  }

  /** Brings a watched job up to date. Calls that come meanwhile are merged into one more round. */
  async #sync(id: string): Promise<void> {
    const watched = this.#watchedJobs.get(id);
    if (!watched) return;
    watched.stale = true;
    if (watched.busy) return;
    watched.busy = true;
    while (watched.stale && watched.watchers.size > 0) {
      watched.stale = false;
      const live = this.#solves.get(id);
      try {
        if (await (live ? this.#followSolve(watched, id, live) : this.#followStore(watched, id)))
          publish(watched);
      } catch (error) {
        replace(watched, undefined);
        watched.restUntil = performance.now() + RETRY_REST;
        // What changed meanwhile may be the cause, and the next round will tell.
        // A solve's progress is no such change: it never stops coming.
        if (!watched.stale || (live && live === this.#solves.get(id)))
          for (const { onError } of [...watched.watchers]) onError(error);
      }
    }
    watched.busy = false;
    if (watched.watchers.size === 0) replace(watched, undefined);
  }

  async #followSolve(watched: WatchedJob, id: string, live: FieldSolve): Promise<boolean> {
    const { header, layout, solve } = live;
    const device = (await this.gpu())?.device;
    if (this.#solves.get(id) !== live) return false;
    if (device && solve instanceof GpuSolve) {
      if (watched.source !== live) replace(watched, new FieldMirror(header, solve.field.share()), live);
      watched.schedule = solve.schedule;
      return true;
    }
    if (performance.now() < watched.restUntil) return false;
    let mirror = watched.source === live ? watched.mirror : undefined;
    const start = performance.now();
    const snapshot = await solve.snapshot(mirror?.iteration ?? 0);
    try {
      if (mirror && snapshot.schedule[HEADER.SITES_CHANGED] > mirror.iteration) {
        // The pages that this snapshot leaves out are needed too, so the next round starts afresh.
        replace(watched, undefined);
        watched.stale = true;
        return false;
      }
      if (!mirror)
        replace(
          watched,
          (mirror = await FieldMirror.blank(device, header, layout, await solve.readSites())),
          live,
        );
      await mirror.advance(snapshot.eachPage, snapshot.schedule[HEADER.ITERATION]);
    } finally {
      snapshot.release();
    }
    if (this.#solves.get(id) === live) watched.schedule = snapshot.schedule;
    watched.restUntil = start + MIRROR_REST * (performance.now() - start);
    return true;
  }

  async #followStore(watched: WatchedJob, id: string): Promise<boolean> {
    const jobs = this.#jobStore;
    if (!jobs.record(id) && !watched.wasSought) {
      watched.wasSought = true;
      await jobs.refresh(id);
    }
    const record = jobs.record(id);
    if (!record && jobs.isArriving(id)) return false;
    if (!record) throw jobNotFound(id);
    const { mirror, source } = watched;
    const manifest = record.field;
    watched.source = undefined;
    if (!manifest) {
      replace(watched, undefined);
      return false;
    }
    // A GPU solve's buffers are already what it stored last.
    if (mirror && source?.solve instanceof GpuSolve && mirror.buffers === source.solve.field)
      mirror.iteration = manifest.iteration;
    if (mirror?.iteration === manifest.iteration) return source !== undefined;
    if (mirror && (mirror.iteration > manifest.iteration || mirror.iteration < (manifest.sitesChanged ?? 0)))
      replace(watched, undefined);
    try {
      await this.#load(watched, id, manifest);
    } catch (error) {
      // The pages of an unfinished job may just have been replaced by a newer checkpoint.
      if (record.state !== 'done' || watched.recomputed || toIsofrontError(error).code !== 'storage-damaged')
        throw error;
      watched.recomputed = true;
      await this.#recompute(id);
      return false;
    }
    return true;
  }

  async #load(watched: WatchedJob, id: string, manifest: FieldManifest): Promise<void> {
    const stored = await openCheckpoint(this.#storage, id, manifest);
    const device = (await this.gpu())?.device;
    let { mirror } = watched;
    if (!mirror)
      replace(
        watched,
        (mirror = await FieldMirror.blank(device, stored.header, stored.layout, await stored.readSites())),
      );
    const since = mirror.iteration;
    const newer = [...manifest.versions.keys()].filter((page) => manifest.versions[page] > since);
    await mirror.advance(async (use) => {
      for await (const page of readPages(stored, newer)) await use(page);
    }, manifest.iteration);
  }
}

function shown({ mirror, source, schedule }: WatchedJob): ShownField | undefined {
  return (
    mirror && { header: mirror.header, buffers: mirror.buffers, solving: source !== undefined, schedule }
  );
}

function publish(watched: WatchedJob): void {
  for (const { listener } of [...watched.watchers]) listener(shown(watched));
}

function replace(watched: WatchedJob, mirror: FieldMirror | undefined, source?: FieldSolve): void {
  const old = watched.mirror;
  watched.mirror = watched.schedule = undefined;
  if (old) publish(watched);
  old?.destroy();
  watched.mirror = mirror;
  watched.source = source;
}
