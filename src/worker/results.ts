import { fromErrorRecord, IsofrontError, jobNotFound, toIsofrontError } from '../core/errors.ts';
import { georeferenceOf, type ExportOptions, type FieldFormat } from '../core/field/export-options.ts';
import type { PagedField } from '../core/field/field.ts';
import { sampleLayer } from '../core/field/layer.ts';
import { denseValues, sampleField } from '../core/field/reader.ts';
import type { Volume } from '../core/field/volume.ts';
import type { Grid } from '../core/grid/grid.ts';
import type { HeadroomMap } from '../core/job/headroom.ts';
import type { ResultData } from '../core/job/kinds.ts';
import type { MeshData } from '../core/mesh/mesh.ts';
import type { ResultSummary, ShapeFormat } from '../core/job/protocol.ts';
import type { RouteData } from '../core/job/route.ts';
import { exportField, exportLayer } from '../formats/volume/export-field.ts';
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

/** Whether a job's field is a map, which is stored as data and not in pages. */
function isLayer({ options }: JobRecord): boolean {
  return options.kind === 'headroom';
}

const MEDIA_TYPES: Partial<Record<FieldFormat | ShapeFormat, string>> = {
  json: 'application/json',
  tif: 'image/tiff',
  csv: 'text/csv',
  obj: 'model/obj',
  geojson: 'application/geo+json',
  dxf: 'image/vnd.dxf',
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
  /** The map last read, for the same reason. */
  #openLayer: { arrays: JobRecord['arrays']; layer: Volume } | undefined;

  constructor(parts: WorkerParts) {
    this.#parts = parts;
  }

  /** What a job gave, once it has ended. */
  async summary(id: string): Promise<ResultSummary> {
    const record = await this.#finished(id);
    if (isLayer(record))
      return { type: 'field', grid: record.data?.grid as Grid, georeference: record.georeference ?? {} };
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

  /** Reads a job's field in the way that it is stored, once the job is done. */
  #read<T>(
    id: string,
    readPaged: (field: PagedField) => Promise<T>,
    readLayer: (layer: Volume, record: JobRecord) => T | Promise<T>,
  ): Promise<T> {
    return this.#mending(id, async () => {
      const record = await this.#finished(id);
      return isLayer(record)
        ? readLayer(await this.#layer(record), record)
        : readPaged(await this.#field(record));
    });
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

  async #field(record: JobRecord): Promise<PagedField> {
    const manifest = fieldOf(record);
    if (this.#open?.manifest === manifest) return this.#open.field;
    const field = await openCheckpoint(this.#parts, record.id, manifest);
    this.#open = { manifest, field };
    return field;
  }

  async #layer(record: JobRecord): Promise<Volume> {
    const { arrays } = record;
    if (this.#openLayer && this.#openLayer.arrays === arrays) return this.#openLayer.layer;
    const { grid, values } = (await readData(this.#parts.db, record)) as HeadroomMap;
    this.#openLayer = { arrays, layer: { grid, values } };
    return { grid, values };
  }

  values(id: string): Promise<Float32Array<ArrayBuffer>> {
    return this.#read(id, denseValues, ({ values }) => values.slice());
  }

  sample(id: string, xyz: Float64Array): Promise<Float32Array<ArrayBuffer>> {
    return this.#read(
      id,
      (field) => sampleField(field, xyz),
      (layer) => sampleLayer(layer, xyz),
    );
  }

  exportField(id: string, format: FieldFormat, options: ExportOptions): Promise<Blob> {
    return this.#read(
      id,
      (field) => blobOf(exportField(field, format, options), format),
      (layer, { georeference = {} }) => blobOf(exportLayer(layer, georeference, format, options), format),
    );
  }
}
