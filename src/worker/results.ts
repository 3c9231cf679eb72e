import { IsofrontError } from '../core/errors.ts';
import type { PagedField } from '../core/field.ts';
import type { FieldFormat } from '../core/protocol.ts';
import { exportField } from '../jobs/export-field.ts';
import { openCheckpoint } from '../storage/checkpoints.ts';
import type { FieldManifest, JobRecord } from '../storage/schema.ts';
import { jobNotFound } from './board.ts';
import type { Workshop } from './workshop.ts';

/** A finished job's result; `undefined` while it has yet to end. Throws why there will be none. */
function outcomeOf(id: string, record: JobRecord | undefined): FieldManifest | undefined {
  if (!record) throw jobNotFound(id);
  if (record.state === 'cancelled')
    throw new IsofrontError('cancelled', 'The job was cancelled. Retry it, or submit it again.');
  if (record.state === 'failed' && record.error)
    throw new IsofrontError(record.error.code, record.error.message);
  return record.state === 'done' ? record.field : undefined;
}

/** Reads the results of jobs from storage. */
export class Results {
  readonly #shop: Workshop;
  /** The field last read, since laying out its bricks costs more than a few samples. */
  #open: { id: string; field: PagedField } | undefined;

  constructor(shop: Workshop) {
    this.#shop = shop;
  }

  /** Waits for a job to end. */
  async manifest(id: string): Promise<FieldManifest> {
    const { board } = this.#shop;
    if (!board.record(id)) await board.refresh();
    for (;;) {
      const manifest = outcomeOf(id, board.record(id));
      if (manifest) return manifest;
      await new Promise<void>((resolve) => {
        const unlisten = board.listen(({ type }) => {
          if (type !== 'jobs') return;
          unlisten();
          resolve();
        });
      });
    }
  }

  /** Reads a job's field, once the job is done. */
  async read<T>(id: string, reader: (field: PagedField) => Promise<T>): Promise<T> {
    const manifest = await this.manifest(id);
    const field =
      this.#open?.id === id ? this.#open.field : await openCheckpoint(this.#shop.db, id, manifest);
    this.#open = { id, field };
    return reader(field);
  }

  exportField(id: string, format: FieldFormat): Promise<Blob> {
    return this.read(id, async (field) => {
      // Each piece goes to the browser's blob store at once, so the worker never holds the whole file.
      const pieces: Blob[] = [];
      for await (const piece of exportField(field, format)) pieces.push(new Blob([piece]));
      return new Blob(pieces, { type: 'application/octet-stream' });
    });
  }
}
