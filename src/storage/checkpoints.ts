import { sizeOf, type CheckedBytes } from '../core/checksum.ts';
import { blankPage, measuresToSites, type FieldPage } from '../core/field/field.ts';
import type { OpenPageCodec, PageCodec } from '../core/field/page-codec.ts';
import { layOutBricks, VOID_SLOT, type BrickLayout } from '../core/grid/bricks.ts';
import { memoized } from '../core/memoized.ts';
import type {
  Checkpoint,
  Checkpoints,
  FieldSolve,
  ReadingCheckpoints,
  Snapshot,
} from '../core/solver/engine.ts';
import { HEADER, pageStates, PHASE, statusOf, type SolveStatus } from '../core/solver/schedule.ts';
import { Pipeline, type Threads } from '../core/threads.ts';
import { readChunk, runEntries, writeChunks, type WriteChunk } from './chunks.ts';
import type { Database } from './database.ts';
import { storedReading } from './reading-checkpoints.ts';
import { readRun } from './runs.ts';
import { PAGE_PART, type FieldManifest } from './schema.ts';

/** These are encoded before a helper could start. */
const FEW_PAGES = 8;

/** Where fields are kept, and how their pages are packed. */
export interface FieldStorage {
  db: Database;
  openCodec: OpenPageCodec;
  threads: Threads;
}

/** Opens a job's checkpoint or result for reading. */
export async function openCheckpoint(
  { db, openCodec }: FieldStorage,
  job: string,
  manifest: FieldManifest,
): Promise<Checkpoint> {
  const { header, present, versions } = manifest;
  const layout = layOutBricks(header.grid.size, present && new Uint8Array(await readRun(db, job, present)));
  const readSites = async (): Promise<Uint32Array<ArrayBuffer>> =>
    new Uint32Array(await readRun(db, job, manifest.sites));
  const codec = memoized(async () =>
    openCodec(layout, measuresToSites(header) ? await readSites() : undefined),
  );
  return {
    header,
    layout,
    readSites,
    readSchedule: async () => new Uint32Array(await readRun(db, job, manifest.schedule)),
    async readPage(index: number): Promise<FieldPage> {
      if (versions[index] === 0) return blankPage(index);
      const [bytes, opened] = await Promise.all([
        readChunk(db, [job, PAGE_PART, index, versions[index]]),
        codec(),
      ]);
      return opened.decode(index, bytes);
    },
  };
}

function presentBricks({ table }: BrickLayout): Uint8Array<ArrayBuffer> {
  return new Uint8Array(table.length).map((_, brick) => Number(table[brick] !== VOID_SLOT));
}

let noSources: FieldPage['sources'] | undefined;

function withoutSources(codec: PageCodec): PageCodec {
  return {
    ...codec,
    encode: (page) => codec.encode({ ...page, sources: (noSources ??= blankPage(0).sources) }),
  };
}

/** All that has been written of a solve, whether or not the job's record refers to it yet. */
type Written = Pick<FieldManifest, 'sites' | 'sitesChanged' | 'present' | 'versions' | 'pageBytes'>;

/**
 * A job's checkpoints in the database. Changed pages are written beside their old versions, and one last
 * transaction switches the job's record over and deletes those. A fault at any moment therefore leaves
 * either the old checkpoint or the new one. Hold the job's lock while using it.
 */
export class StoredCheckpoints implements Checkpoints {
  readonly reading: ReadingCheckpoints;
  readonly #storage: FieldStorage;
  readonly #job: string;
  readonly #onChange: () => Promise<void>;
  readonly #isStored: Promise<void> | undefined;
  /** The iteration of the checkpoint that the solve has grown from. */
  #since = 0;
  #written: Written | undefined;
  /** The codec for the sites that are written. */
  #codec: PageCodec | undefined;
  /** Pages of travel times that were written without their slownesses. */
  readonly #barePages = new Set<number>();

  /** @param isStored For a job that runs before it has a record. No checkpoint counts until it resolves. */
  constructor(storage: FieldStorage, job: string, onChange: () => Promise<void>, isStored?: Promise<void>) {
    this.#storage = storage;
    this.#job = job;
    this.#onChange = onChange;
    this.#isStored = isStored;
    this.reading = storedReading(storage.db, job, onChange, isStored);
  }

  async load(): Promise<Checkpoint | undefined> {
    // A job that has had no record has no checkpoint, and asking would wait behind the writes of its input.
    const isNew = this.#isStored && this.#since === 0;
    const base = isNew ? undefined : (await this.#storage.db.job(this.#job))?.field;
    this.#startFrom(base);
    return base && openCheckpoint(this.#storage, this.#job, base);
  }

  async save(field: FieldSolve, jobFraction: (status: SolveStatus) => number): Promise<void> {
    const { schedule, written } = await this.#write(field, false);
    const manifest: FieldManifest = {
      ...written,
      header: field.header,
      schedule: { part: 'schedule', size: schedule.byteLength },
      iteration: schedule[HEADER.ITERATION],
    };
    await this.#isStored;
    const savedFraction = jobFraction(statusOf(schedule, field.layout));
    await this.#storage.db.update(
      this.#job,
      (record) =>
        record && {
          ...record,
          field: manifest,
          reading: undefined,
          savedFraction: Math.max(savedFraction, record.savedFraction),
          crashes: 0,
        },
      { chunks: [...runEntries(this.#job, manifest.schedule.part, schedule)], sweep: true },
    );
    this.#since = manifest.iteration;
    await this.#onChange();
  }

  async stage(field: FieldSolve): Promise<void> {
    await this.#write(field, true);
  }

  async discard(): Promise<void> {
    this.#startFrom(undefined);
    await this.#isStored;
    await this.#storage.db.update(
      this.#job,
      (record) => record && { ...record, field: undefined, reading: undefined, savedFraction: 0 },
      { sweep: true },
    );
    await this.#onChange();
  }

  #startFrom(base: FieldManifest | undefined): void {
    [this.#written, this.#since, this.#codec] = [base, base?.iteration ?? 0, undefined];
    this.#barePages.clear();
  }

  /**
   * Writes the pages that changed since they were last written; when staging, only those that have settled. A staged page
   * may change while it is read. Its stamps are then above its version, so it is written again.
   */
  async #write(
    field: FieldSolve,
    isStaging: boolean,
  ): Promise<{ schedule: Uint32Array<ArrayBuffer>; written: Written }> {
    const { layout, solve } = field;
    if (layout.pages > FEW_PAGES) this.#storage.threads.start();
    // Asked for together, so that on a busy device they wait in the queue only once.
    const early = this.#codec || field.header.update === 'exact' ? undefined : solve.readSites();
    early?.catch(() => undefined);
    const snapshot = await solve.snapshot(this.#since, isStaging);
    try {
      const { schedule } = snapshot;
      const before = this.#written;
      const sitesChanged = schedule[HEADER.SITES_CHANGED];
      const hasSites = before !== undefined && sitesChanged === (before.sitesChanged ?? 0);
      const words = hasSites && this.#codec ? undefined : await (early ?? solve.readSites());
      const codec = words
        ? this.#storage.openCodec(layout, measuresToSites(field.header) ? words : undefined)
        : this.#codec!;
      const written: Written = {
        sites: hasSites
          ? before.sites
          : { part: sitesChanged ? `sites-${sitesChanged}` : 'sites', size: words!.byteLength },
        ...(sitesChanged > 0 && { sitesChanged }),
        present:
          layout.bricks < layout.table.length ? { part: 'present', size: layout.table.length } : undefined,
        versions: before?.versions.slice() ?? new Uint32Array(layout.pages),
        pageBytes: before?.pageBytes.slice() ?? new Uint32Array(layout.pages),
      };
      // Only a solve that goes on needs its slownesses, and they can take more room than its times.
      const isBare = field.header.update === 'speed' && (isStaging || schedule[HEADER.PHASE] === PHASE.DONE);
      const due = pageStates(schedule, layout).map(
        ({ stamp, isSettled }, page) =>
          (stamp > written.versions[page] || (!isBare && this.#barePages.has(page))) &&
          (isSettled || !isStaging),
      );
      await writeChunks(this.#storage.db, async (write) => {
        if (!hasSites)
          for (const entry of runEntries(this.#job, written.sites.part, words!)) await write(entry);
        if (!before && written.present)
          for (const entry of runEntries(this.#job, 'present', presentBricks(layout))) await write(entry);
        await this.#writePages(snapshot, due, isBare ? withoutSources(codec) : codec, written, write);
      });
      [this.#written, this.#codec] = [written, codec];
      if (isBare) due.forEach((isDue, page) => isDue && this.#barePages.add(page));
      else this.#barePages.clear();
      return { schedule, written };
    } finally {
      snapshot.release();
    }
  }

  async #writePages(
    snapshot: Snapshot,
    due: boolean[],
    codec: PageCodec,
    written: Written,
    write: WriteChunk,
  ): Promise<void> {
    const iteration = snapshot.schedule[HEADER.ITERATION];
    const encoding = new Pipeline<{ index: number; chunk: CheckedBytes }>(this.#storage.threads);
    const store = async (encoded: ReturnType<typeof encoding.finish>): Promise<void> => {
      for await (const { index, chunk } of encoded) {
        written.versions[index] = iteration;
        written.pageBytes[index] = sizeOf(chunk);
        await write({ key: [this.#job, PAGE_PART, index, iteration], chunk });
      }
    };
    await snapshot.eachPage(
      (page) => store(encoding.add(codec.encode(page).then((chunk) => ({ index: page.index, chunk })))),
      (page) => due[page],
    );
    await store(encoding.finish());
  }
}
