import { fromErrorRecord, IsofrontError, jobNotFound, toIsofrontError } from '../core/errors.ts';
import { georeferenceOf, type ExportOptions, type FieldFormat } from '../core/field/export-options.ts';
import type { PagedField } from '../core/field/field.ts';
import type { ResultData } from '../core/job/kinds.ts';
import type { MeshData } from '../core/mesh/mesh.ts';
import type { ResultSummary, ShapeFormat } from '../core/job/protocol.ts';
import type { RouteData } from '../core/job/route.ts';
import { exportField } from '../formats/volume/export-field.ts';
import { exportShape } from '../formats/mesh/export-shape.ts';
import { openCheckpoint } from '../storage/checkpoints.ts';
import { readData } from '../storage/result-data.ts';
import type { FieldManifest, JobRecord } from '../storage/schema.ts';
import { recompute } from './queue/commands.ts';
import type { WorkerParts } from './parts.ts';

/** A finished job's record; `undefined` while it has yet to end. Throws why there will be none. */
function outcomeOf(id: string, record: JobRecord | undefined): JobRecord | undefined {
  if (!record) throw jobNotFound(id);
  if (record.state === 'cancelled')
    throw new IsofrontError('cancelled', 'The job was cancelled. Retry it, or submit it again.');
  if (record.state === 'failed' && record.error) throw fromErrorRecord(record.error);
  return record.state === 'done' ? record : undefined;
}

function fieldOf({ field, options }: JobRecord): FieldManifest {
  if (field) return field;
  throw new IsofrontError(
    'invalid-argument',
    `A ${options.kind} job has no field. Name a job that makes one.`,
  );
}

const MEDIA_TYPES: Partial<Record<FieldFormat | ShapeFormat, string>> = {
  json: 'application/json',
  csv: 'text/csv',
  obj: 'model/obj',
  glb: 'model/gltf-binary',
  stl: 'model/stl',
};

type Piece = Uint8Array<ArrayBuffer>;

/** Each piece goes to the browser's blob store at once, so the worker never holds the whole file. */
async function blobOf(
  pieces: AsyncIterable<Piece> | Iterable<Piece>,
  format: FieldFormat | ShapeFormat,
): Promise<Blob> {
  const blobs: Blob[] = [];
  for await (const piece of pieces) blobs.push(new Blob([piece]));
  return new Blob(blobs, { type: MEDIA_TYPES[format] ?? 'application/octet-stream' });
}

/** Reads the results of jobs from storage. */
export class Results {
  readonly #parts: WorkerParts;
  /** The field last read, since laying out its bricks costs more than a few samples. */
  #open: { manifest: FieldManifest; field: PagedField } | undefined;

  constructor(parts: WorkerParts) {
    this.#parts = parts;
  }

  /** What a job gave, once it has ended. */
  async summary(id: string): Promise<ResultSummary> {
    const record = await this.#finished(id);
    if (record.data) return { type: 'data', kind: record.options.kind };
    const { header } = fieldOf(record);
    return { type: 'field', grid: header.grid, georeference: georeferenceOf(header) };
  }

  /** A result that is not a field. */
  data(id: string): Promise<ResultData> {
    return this.#mending(id, async () => readData(this.#parts.db, await this.#finished(id)));
  }

  async exportShape(id: string, format: ShapeFormat): Promise<Blob> {
    const shape = (await this.data(id)) as RouteData | MeshData;
    return blobOf(exportShape(shape, format, this.#parts.jobStore.record(id)?.georeference ?? {}), format);
  }

  /** Waits for a job to end. */
  async #finished(id: string): Promise<JobRecord> {
    const { jobStore } = this.#parts;
    if (!jobStore.record(id)) await jobStore.refresh(id);
    for (;;) {
      const record = outcomeOf(id, jobStore.record(id));
      if (record) return record;
      await new Promise<void>((resolve) => {
        const unlisten = jobStore.listen(({ type }) => {
          if (type !== 'jobs') return;
          unlisten();
          resolve();
        });
      });
    }
  }

  /** Reads a job's field, once the job is done. */
  read<T>(id: string, reader: (field: PagedField) => Promise<T>): Promise<T> {
    return this.#mending(id, async () => reader(await this.#field(id)));
  }

  /** Reads a result. A damaged one is computed again first. */
  async #mending<T>(id: string, read: () => Promise<T>): Promise<T> {
    try {
      return await read();
    } catch (error) {
      if (toIsofrontError(error).code !== 'storage-damaged') throw error;
      await recompute(this.#parts, id);
      return read();
    }
  }

  async #field(id: string): Promise<PagedField> {
    const manifest = fieldOf(await this.#finished(id));
    if (this.#open?.manifest === manifest) return this.#open.field;
    const field = await openCheckpoint(this.#parts, id, manifest);
    this.#open = { manifest, field };
    return field;
  }

  exportField(id: string, format: FieldFormat, options: ExportOptions): Promise<Blob> {
    return this.read(id, (field) => blobOf(exportField(field, format, options), format));
  }
}
