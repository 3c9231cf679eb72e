import type { ByteSource, PointInput } from '../core/cloud.ts';
import { entryOf, storedSource, writeChunks } from './chunks.ts';
import type { Database } from './database.ts';
import { CHUNK_BYTES, type ChunkEntry, type InputRecord, type StoredBytes } from './schema.ts';

/** An input that can be read only once, from start to end. */
export interface StreamedInput {
  type: 'stream';
  name: string;
  pieces: AsyncIterable<Uint8Array>;
}

/** Where an input goes. */
interface InputTarget {
  db: Database;
  job: string;
  /** Its number among the job's inputs. */
  place: number;
  /** Told of each piece before it is stored. Throw to stop. */
  onBytes: (count: number) => void;
}

async function* piecesOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < source.size; offset += CHUNK_BYTES)
    yield await source.read(offset, CHUNK_BYTES);
}

async function storeRun(
  target: InputTarget,
  suffix: string,
  pieces: AsyncIterable<Uint8Array>,
): Promise<StoredBytes> {
  const part = `input-${target.place}${suffix}`;
  let size = 0;
  await writeChunks(target.db, async (write) => {
    const chunk = new Uint8Array(CHUNK_BYTES);
    const entry = (bytes: Uint8Array, length: number): ChunkEntry =>
      entryOf(
        [target.job, part, (size - length) / CHUNK_BYTES, 0],
        new Uint8Array(bytes.subarray(0, length)).buffer,
      );
    for await (const piece of pieces) {
      target.onBytes(piece.length);
      if (piece.length === CHUNK_BYTES && size % CHUNK_BYTES === 0) {
        size += CHUNK_BYTES;
        await write(entry(piece, CHUNK_BYTES));
        continue;
      }
      for (let taken = 0; taken < piece.length;) {
        const fitting = piece.subarray(taken, taken + CHUNK_BYTES - (size % CHUNK_BYTES));
        chunk.set(fitting, size % CHUNK_BYTES);
        taken += fitting.length;
        size += fitting.length;
        if (size % CHUNK_BYTES === 0) await write(entry(chunk, CHUNK_BYTES));
      }
    }
    if (size % CHUNK_BYTES > 0) await write(entry(chunk, size % CHUNK_BYTES));
  });
  return { part, size };
}

/** Copies an input of a job into the database. */
export async function storeInput(
  target: InputTarget,
  input: PointInput | StreamedInput,
): Promise<InputRecord> {
  if (input.type === 'stream')
    return { type: 'file', name: input.name, bytes: await storeRun(target, '', input.pieces) };
  if (input.type === 'file')
    return { type: 'file', name: input.bytes.name, bytes: await storeRun(target, '', piecesOf(input.bytes)) };
  const positions = await storeRun(target, '-positions', piecesOf(input.positions));
  const colors = input.colors && (await storeRun(target, '-colors', piecesOf(input.colors)));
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
