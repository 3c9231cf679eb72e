import { layOutBricks, VOID_SLOT, type BrickLayout } from '../core/grid/bricks.ts';
import type { Checkpoint, Checkpoints, FieldSolve, Snapshot } from '../core/solver/engine.ts';
import { blankPage, type FieldPage } from '../core/field/field.ts';
import { memoized } from '../core/memoized.ts';
import { HEADER, statusOf, type SolveStatus } from '../core/solver/schedule.ts';
import { runEntries, entryOf, readChunk, readRun, writeChunks } from './chunks.ts';
import type { Database } from './database.ts';
import { decodePage, encodePage, type PageBasis } from './page-codec.ts';
import { PAGE_PART, type FieldManifest } from './schema.ts';

async function basisOf(
  { header, layout }: Pick<FieldSolve, 'header' | 'layout'>,
  readSites: () => Promise<Uint32Array<ArrayBuffer>>,
): Promise<PageBasis> {
  return header.update === 'nearest-point'
    ? { layout, sites: new Float32Array((await readSites()).buffer) }
    : { layout };
}

/** Opens a job's checkpoint or result for reading. */
export async function openCheckpoint(
  db: Database,
  job: string,
  manifest: FieldManifest,
): Promise<Checkpoint> {
  const { header, present, versions } = manifest;
  const layout = layOutBricks(header.grid.size, present && new Uint8Array(await readRun(db, job, present)));
  const readSites = async (): Promise<Uint32Array<ArrayBuffer>> =>
    new Uint32Array(await readRun(db, job, manifest.sites));
  const basis = memoized(() => basisOf({ header, layout }, readSites));
  return {
    header,
    layout,
    readSites,
    readSchedule: async () => new Uint32Array(await readRun(db, job, manifest.schedule)),
    async readPage(index: number): Promise<FieldPage> {
      if (versions[index] === 0) return blankPage(index);
      return decodePage(
        index,
        ...(await Promise.all([readChunk(db, [job, PAGE_PART, index, versions[index]]), basis()])),
      );
    },
  };
}

function presentBricks({ table }: BrickLayout): Uint8Array<ArrayBuffer> {
  return new Uint8Array(table.length).map((_, brick) => Number(table[brick] !== VOID_SLOT));
}

/**
 * A job's checkpoints in the database. Changed pages are written beside their old versions, and one last
 * transaction switches the job's record over and deletes those. A fault at any moment therefore leaves
 * either the old checkpoint or the new one. Hold the job's lock while using it.
 */
export class StoredCheckpoints implements Checkpoints {
  readonly #db: Database;
  readonly #job: string;
  readonly #onChange: () => Promise<void>;
  /** The checkpoint that the solve has grown from. */
  #base: FieldManifest | undefined;
  /** The solve's sites, which do not change. */
  #sites: Uint32Array<ArrayBuffer> | undefined;

  constructor(db: Database, job: string, onChange: () => Promise<void>) {
    this.#db = db;
    this.#job = job;
    this.#onChange = onChange;
  }

  async load(): Promise<Checkpoint | undefined> {
    this.#base = (await this.#db.job(this.#job))?.field;
    return this.#base && openCheckpoint(this.#db, this.#job, this.#base);
  }

  async save(field: FieldSolve, jobFraction: (status: SolveStatus) => number): Promise<void> {
    // Asked for together, so that on a busy device they wait in the queue only once.
    const sites = this.#sites ?? field.solve.readSites();
    void Promise.resolve(sites).catch(() => undefined);
    const snapshot = await field.solve.snapshot(this.#base?.iteration ?? 0);
    try {
      const manifest = await this.#write(field, snapshot, (this.#sites = await sites));
      const savedFraction = jobFraction(statusOf(snapshot.schedule, field.layout));
      const chunks = [...runEntries(this.#job, manifest.schedule.part, snapshot.schedule)];
      await this.#db.update(
        this.#job,
        (record) =>
          record && {
            ...record,
            field: manifest,
            savedFraction: Math.max(savedFraction, record.savedFraction),
            crashes: 0,
          },
        {
          chunks,
          sweep: true,
        },
      );
      this.#base = manifest;
    } finally {
      snapshot.release();
    }
    await this.#onChange();
  }

  async discard(): Promise<void> {
    this.#base = this.#sites = undefined;
    await this.#db.update(
      this.#job,
      (record) => record && { ...record, field: undefined, savedFraction: 0 },
      { sweep: true },
    );
    await this.#onChange();
  }

  /** Writes what is new in a snapshot, and returns the manifest that would make it count. */
  async #write(
    { header, layout }: FieldSolve,
    snapshot: Snapshot,
    words: Uint32Array<ArrayBuffer>,
  ): Promise<FieldManifest> {
    const [job, base] = [this.#job, this.#base];
    const iteration = snapshot.schedule[HEADER.ITERATION];
    const versions = base?.versions.slice() ?? new Uint32Array(layout.pages);
    const pageBytes = base?.pageBytes.slice() ?? new Uint32Array(layout.pages);
    const banded = layout.bricks < layout.table.length;
    const sites = base?.sites ?? { part: 'sites', size: words.byteLength };

    const basis = await basisOf({ header, layout }, async () => words);
    await writeChunks(this.#db, async (write) => {
      if (!base) {
        for (const entry of runEntries(job, sites.part, words)) await write(entry);
        if (banded) for (const entry of runEntries(job, 'present', presentBricks(layout))) await write(entry);
      }
      await snapshot.eachPage((page) => {
        const bytes = encodePage(page, basis);
        versions[page.index] = iteration;
        pageBytes[page.index] = bytes.byteLength;
        return write(entryOf([job, PAGE_PART, page.index, iteration], bytes));
      });
    });
    const present = banded ? { part: 'present', size: layout.table.length } : undefined;
    return {
      header,
      present,
      sites,
      schedule: { part: 'schedule', size: snapshot.schedule.byteLength },
      iteration,
      versions,
      pageBytes,
    };
  }
}
