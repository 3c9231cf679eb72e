import { IsofrontError, toIsofrontError } from '../core/errors.ts';
import {
  georeferenceOf,
  type ExportOptions,
  type FieldFormat,
  type Georeference,
} from '../core/export-options.ts';
import type { PagedField } from '../core/field.ts';
import type { ResultSummary } from '../core/protocol.ts';
import { exportField } from '../jobs/export-field.ts';
import { openCheckpoint } from '../storage/checkpoints.ts';
import type { FieldManifest, JobRecord } from '../storage/schema.ts';
import { jobNotFound } from './board.ts';
import { recompute } from './commands.ts';
import type { Workshop } from './workshop.ts';

/** A finished job's record; `undefined` while it has yet to end. Throws why there will be none. */
function outcomeOf(id: string, record: JobRecord | undefined): JobRecord | undefined {
  if (!record) throw jobNotFound(id);
  if (record.state === 'cancelled')
    throw new IsofrontError('cancelled', 'The job was cancelled. Retry it, or submit it again.');
  if (record.state === 'failed' && record.error)
    throw new IsofrontError(record.error.code, record.error.message);
  return record.state === 'done' ? record : undefined;
}

function fieldOf({ field, options }: JobRecord): FieldManifest {
  if (field) return field;
  throw new IsofrontError(
    'invalid-argument',
    `A ${options.kind} job has no field. Name a job that makes one.`,
  );
}

/** Reads the results of jobs from storage. */
export class Results {
  readonly #shop: Workshop;
  /** The field last read, since laying out its bricks costs more than a few samples. */
  #open: { manifest: FieldManifest; field: PagedField } | undefined;

  constructor(shop: Workshop) {
    this.#shop = shop;
  }

  /** What a job gave, once it has ended. */
  async summary(id: string): Promise<ResultSummary> {
    const record = await this.#finished(id);
    return record.data
      ? { type: 'data', data: record.data }
      : { type: 'field', grid: fieldOf(record).header.grid };
  }

  async georeference(id: string): Promise<Georeference> {
    return georeferenceOf(fieldOf(await this.#finished(id)).header);
  }

  /** Waits for a job to end. */
  async #finished(id: string): Promise<JobRecord> {
    const { board } = this.#shop;
    if (!board.record(id)) await board.refresh();
    for (;;) {
      const record = outcomeOf(id, board.record(id));
      if (record) return record;
      await new Promise<void>((resolve) => {
        const unlisten = board.listen(({ type }) => {
          if (type !== 'jobs') return;
          unlisten();
          resolve();
        });
      });
    }
  }

  /** Reads a job's field, once the job is done. A damaged one is computed again first. */
  async read<T>(id: string, reader: (field: PagedField) => Promise<T>): Promise<T> {
    try {
      return await reader(await this.#field(id));
    } catch (error) {
      if (toIsofrontError(error).code !== 'storage-damaged') throw error;
      await recompute(this.#shop, id);
      return reader(await this.#field(id));
    }
  }

  async #field(id: string): Promise<PagedField> {
    const manifest = fieldOf(await this.#finished(id));
    if (this.#open?.manifest === manifest) return this.#open.field;
    const field = await openCheckpoint(this.#shop.db, id, manifest);
    this.#open = { manifest, field };
    return field;
  }

  exportField(id: string, format: FieldFormat, options: ExportOptions): Promise<Blob> {
    return this.read(id, async (field) => {
      // Each piece goes to the browser's blob store at once, so the worker never holds the whole file.
      const pieces: Blob[] = [];
      for await (const piece of exportField(field, format, options)) pieces.push(new Blob([piece]));
      return new Blob(pieces, { type: format === 'json' ? 'application/json' : 'application/octet-stream' });
    });
  }
}
