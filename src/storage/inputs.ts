import type { ByteSource, PointInput } from '../core/cloud.ts';
import { entriesOf, storedSource, writeChunks } from './chunks.ts';
import type { Database } from './database.ts';
import { CHUNK_BYTES, type ChunkEntry, type InputRecord, type StoredBytes } from './schema.ts';

async function storeSource(
  db: Database,
  job: string,
  part: string,
  source: ByteSource,
): Promise<StoredBytes> {
  async function* entries(): AsyncGenerator<ChunkEntry> {
    for (let index = 0; index * CHUNK_BYTES < source.size; index++) {
      const bytes = await source.read(index * CHUNK_BYTES, CHUNK_BYTES);
      const [{ chunk }] = entriesOf(job, part, bytes as Uint8Array<ArrayBuffer>);
      yield { key: [job, part, index, 0], chunk };
    }
  }
  await writeChunks(db, entries());
  return { part, size: source.size };
}

/** Copies input number `place` of a job into the database. */
export async function storeInput(
  db: Database,
  job: string,
  place: number,
  input: PointInput,
): Promise<InputRecord> {
  const store = (suffix: string, source: ByteSource): Promise<StoredBytes> =>
    storeSource(db, job, `input-${place}${suffix}`, source);
  if (input.type === 'file')
    return { type: 'file', name: input.bytes.name, bytes: await store('', input.bytes) };
  const positions = await store('-positions', input.positions);
  const colors = input.colors && (await store('-colors', input.colors));
  return { type: 'arrays', positions, precision: input.precision, colors };
}

/** A stored input, ready for the readers. */
export function openInput(db: Database, job: string, input: InputRecord): PointInput {
  if (input.type === 'file') return { type: 'file', bytes: storedSource(db, job, input.bytes, input.name) };
  const { positions, precision, colors } = input;
  return {
    type: 'arrays',
    positions: storedSource(db, job, positions),
    precision,
    colors: colors && storedSource(db, job, colors),
  };
}
