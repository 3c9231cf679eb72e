import type { FieldSolve } from '../../core/solver/engine.ts';
import { toIsofrontError } from '../../core/errors.ts';
import { readPages } from '../../core/field/field.ts';
import { HEADER } from '../../core/solver/schedule.ts';
import type { Gpu } from '../../gpu/device.ts';
import { GpuSolve } from '../../gpu/solver/solve.ts';
import { openCheckpoint } from '../../storage/checkpoints.ts';
import type { Database } from '../../storage/database.ts';
import type { FieldManifest } from '../../storage/schema.ts';
import { jobNotFound, type Board } from '../../worker/queue/job-store.ts';
import { recompute } from '../../worker/queue/commands.ts';
import type { Engines } from '../../worker/engines.ts';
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
interface Exhibit {
  watchers: Set<Watcher>;
  mirror?: FieldMirror;
  /** The solve that `mirror` follows, if it is not a stored checkpoint. */
  source?: FieldSolve;
  /** The state of `source`, until that is withdrawn. */
  schedule?: ShownField['schedule'];
  restUntil: number;
  /** Its stored result was found damaged once already. */
  recomputed?: boolean;
  busy: boolean;
  stale: boolean;
}

/** Brings fields to the views: a GPU solve's own buffers, or else a mirror of a CPU solve or of the stored field. */
export class FieldDisplay implements FieldFeed {
  readonly #db: Database;
  readonly #board: Board;
  readonly #engines: Engines;
  readonly #exhibits = new Map<string, Exhibit>();
  readonly #solves = new Map<string, FieldSolve>();
  #hasGpu?: Promise<boolean>;

  constructor(db: Database, board: Board, engines: Engines) {
    this.#db = db;
    this.#board = board;
    this.#engines = engines;
    board.listen((event) => {
      for (const id of this.#exhibits.keys())
        if (event.type === 'jobs' || event.job.id === id) void this.#sync(id);
    });
    engines.onLoss = (): void => {
      for (const [id, exhibit] of this.#exhibits) {
        replace(exhibit, undefined);
        void this.#sync(id);
      }
    };
  }

  async gpu(): Promise<Gpu | undefined> {
    // The first answer stands, since a canvas keeps its kind of context for good.
    this.#hasGpu ??= this.#engines.gpu().then(
      () => true,
      () => false,
    );
    return (await this.#hasGpu) ? this.#engines.gpu() : undefined;
  }

  watch(id: string, listener: Watcher['listener'], onError: Watcher['onError']): () => void {
    const exhibit = this.#exhibits.get(id) ?? {
      watchers: new Set(),
      restUntil: 0,
      busy: false,
      stale: false,
    };
    const watcher = { listener, onError };
    this.#exhibits.set(id, exhibit);
    exhibit.watchers.add(watcher);
    if (exhibit.mirror) listener(shown(exhibit));
    void this.#sync(id);
    return () => {
      if (!exhibit.watchers.delete(watcher) || exhibit.watchers.size > 0) return;
      this.#exhibits.delete(id);
      replace(exhibit, undefined);
    };
  }

  /** Makes a running solve visible, until the returned function is called. */
  offer(id: string, field: FieldSolve): () => void {
    this.#solves.set(id, field);
    void this.#sync(id);
    return () => {
      this.#solves.delete(id);
      const exhibit = this.#exhibits.get(id);
      if (exhibit?.schedule) {
        exhibit.schedule = undefined;
        publish(exhibit);
      }
      void this.#sync(id);
    };
  }

  /** Brings an exhibit up to date. Calls that come meanwhile are merged into one more round. */
  async #sync(id: string): Promise<void> {
    const exhibit = this.#exhibits.get(id);
    if (!exhibit) return;
    exhibit.stale = true;
    if (exhibit.busy) return;
    exhibit.busy = true;
    while (exhibit.stale && exhibit.watchers.size > 0) {
      exhibit.stale = false;
      const live = this.#solves.get(id);
      try {
        if (await (live ? this.#followSolve(exhibit, id, live) : this.#followStore(exhibit, id)))
          publish(exhibit);
      } catch (error) {
        replace(exhibit, undefined);
        exhibit.restUntil = performance.now() + RETRY_REST;
        // What changed meanwhile may be the cause, and the next round will tell.
        // A solve's progress is no such change: it never stops coming.
        if (!exhibit.stale || (live && live === this.#solves.get(id)))
          for (const { onError } of [...exhibit.watchers]) onError(error);
      }
    }
    exhibit.busy = false;
    if (exhibit.watchers.size === 0) replace(exhibit, undefined);
  }

  async #followSolve(exhibit: Exhibit, id: string, live: FieldSolve): Promise<boolean> {
    const { header, layout, solve } = live;
    const device = (await this.gpu())?.device;
    if (this.#solves.get(id) !== live) return false;
    if (device && solve instanceof GpuSolve) {
      if (exhibit.source !== live) replace(exhibit, new FieldMirror(header, solve.field.share()), live);
      exhibit.schedule = solve.schedule;
      return true;
    }
    if (performance.now() < exhibit.restUntil) return false;
    let mirror = exhibit.source === live ? exhibit.mirror : undefined;
    if (!mirror)
      replace(
        exhibit,
        (mirror = await FieldMirror.blank(device, header, layout, await solve.readSites())),
        live,
      );
    const start = performance.now();
    const snapshot = await solve.snapshot(mirror.iteration);
    const copied = mirror.advance(snapshot.eachPage, snapshot.schedule[HEADER.ITERATION]);
    await copied.finally(() => snapshot.release());
    if (this.#solves.get(id) === live) exhibit.schedule = snapshot.schedule;
    exhibit.restUntil = start + MIRROR_REST * (performance.now() - start);
    return true;
  }

  async #followStore(exhibit: Exhibit, id: string): Promise<boolean> {
    if (!this.#board.record(id)) await this.#board.refresh();
    const record = this.#board.record(id);
    if (!record) throw jobNotFound(id);
    const { mirror, source } = exhibit;
    const manifest = record.field;
    exhibit.source = undefined;
    if (!manifest) {
      replace(exhibit, undefined);
      return false;
    }
    // A GPU solve's buffers are already what it stored last.
    if (mirror && source?.solve instanceof GpuSolve && mirror.buffers === source.solve.field)
      mirror.iteration = manifest.iteration;
    if (mirror?.iteration === manifest.iteration) return source !== undefined;
    if (mirror && mirror.iteration > manifest.iteration) replace(exhibit, undefined);
    try {
      await this.#load(exhibit, id, manifest);
    } catch (error) {
      // The pages of an unfinished job may just have been replaced by a newer checkpoint.
      if (record.state !== 'done' || exhibit.recomputed || toIsofrontError(error).code !== 'storage-damaged')
        throw error;
      exhibit.recomputed = true;
      await recompute({ board: this.#board }, id);
      return false;
    }
    return true;
  }

  async #load(exhibit: Exhibit, id: string, manifest: FieldManifest): Promise<void> {
    const stored = await openCheckpoint(this.#db, id, manifest);
    const device = (await this.gpu())?.device;
    let { mirror } = exhibit;
    if (!mirror)
      replace(
        exhibit,
        (mirror = await FieldMirror.blank(device, stored.header, stored.layout, await stored.readSites())),
      );
    const since = mirror.iteration;
    const newer = [...manifest.versions.keys()].filter((page) => manifest.versions[page] > since);
    await mirror.advance(async (use) => {
      for await (const page of readPages(stored, newer)) await use(page);
    }, manifest.iteration);
  }
}

function shown({ mirror, source, schedule }: Exhibit): ShownField | undefined {
  return (
    mirror && { header: mirror.header, buffers: mirror.buffers, solving: source !== undefined, schedule }
  );
}

function publish(exhibit: Exhibit): void {
  for (const { listener } of [...exhibit.watchers]) listener(shown(exhibit));
}

function replace(exhibit: Exhibit, mirror: FieldMirror | undefined, source?: FieldSolve): void {
  const old = exhibit.mirror;
  exhibit.mirror = exhibit.schedule = undefined;
  if (old) publish(exhibit);
  old?.destroy();
  exhibit.mirror = mirror;
  exhibit.source = source;
}
