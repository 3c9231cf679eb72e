import { checksumOf, sizeOf } from '../core/checksum.ts';
import { IsofrontError } from '../core/errors.ts';
import type { Database } from './database.ts';
import { unpackFloats } from './packed-floats.ts';
import { CHUNK_BYTES, type Chunk, type ChunkEntry, type ChunkKey } from './schema.ts';

/** Bytes in one transaction, and transactions under way, while chunks are written. */
const BATCH_BYTES = 8 * 2 ** 20;
const BATCHES_IN_FLIGHT = 3;

export function entryOf(key: ChunkKey, bytes: ArrayBuffer): ChunkEntry {
  return { key, chunk: { bytes, checksum: checksumOf(new Uint8Array(bytes)) } };
}

/** The chunks of a run of bytes. They are copies, because storing a view would store its whole buffer. */
export function* runEntries(
  job: string,
  part: string,
  view: ArrayBufferView<ArrayBuffer>,
): Generator<ChunkEntry> {
  const end = view.byteOffset + view.byteLength;
  for (let index = 0, start = view.byteOffset; start < end; index++, start += CHUNK_BYTES) {
    yield entryOf([job, part, index, 0], view.buffer.slice(start, Math.min(start + CHUNK_BYTES, end)));
  }
}

/** Takes a chunk to be written. Waiting for it keeps memory bounded. */
export type WriteChunk = (entry: ChunkEntry) => Promise<void>;

/** Writes the chunks that `produce` gives. No write is still under way when it settles. */
export async function writeChunks(
  db: Database,
  produce: (write: WriteChunk) => Promise<void>,
): Promise<void> {
  const writing: Promise<void>[] = [];
  let batch: ChunkEntry[] = [];
  let bytes = 0;
  const flush = (): void => {
    const write = db.putChunks(batch);
    // It is awaited in its turn.
    write.catch(() => undefined);
    writing.push(write);
    [batch, bytes] = [[], 0];
  };
  try {
    await produce(async (entry) => {
      batch.push(entry);
      bytes += sizeOf(entry.chunk);
      if (bytes >= BATCH_BYTES) flush();
      if (writing.length >= BATCHES_IN_FLIGHT) await writing.shift();
    });
    if (batch.length > 0) flush();
    await Promise.all(writing);
  } finally {
    await Promise.allSettled(writing);
  }
}

/** The content of a chunk, given the bytes that were read for it, if those match its checksum. */
export function checkedBytes(
  key: ChunkKey,
  chunk: Chunk | undefined,
  read: unknown,
): Uint8Array<ArrayBuffer> {
  const bytes = (read instanceof ArrayBuffer ? new Uint8Array(read) : read) as Uint8Array<ArrayBuffer>;
  if (bytes instanceof Uint8Array && checksumOf(bytes) === chunk?.checksum)
    return chunk.packing ? new Uint8Array(unpackFloats(bytes.buffer, chunk.packing)) : bytes;
  const message = `A stored piece of the job (${key[1]}, number ${key[2]}) is ${chunk ? 'damaged' : 'missing'}. Submit the job again.`;
  throw new IsofrontError('storage-damaged', message);
}

/** A chunk that is not a blob, checked against its checksum. */
export async function readChunk(db: Database, key: ChunkKey): Promise<ArrayBuffer> {
  const chunk = await db.chunk(key);
  return checkedBytes(key, chunk, chunk?.bytes).buffer;
}
