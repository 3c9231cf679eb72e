import { checksumOf, sizeOf } from '../core/checksum.ts';
import type { ByteSource } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import type { Database } from './database.ts';
import { unpackFloats } from './packed-floats.ts';
import { CHUNK_BYTES, type ChunkEntry, type ChunkKey, type StoredBytes } from './schema.ts';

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

/** A chunk, checked against its checksum. */
export async function readChunk(db: Database, key: ChunkKey): Promise<ArrayBuffer> {
  const chunk = await db.chunk(key);
  // A blob whose file is gone cannot be read.
  const bytes: unknown =
    chunk?.bytes instanceof Blob ? await chunk.bytes.arrayBuffer().catch(() => undefined) : chunk?.bytes;
  if (bytes instanceof ArrayBuffer && checksumOf(new Uint8Array(bytes)) === chunk?.checksum)
    return chunk.packing ? unpackFloats(bytes, chunk.packing) : bytes;
  const message = `A stored piece of the job (${key[1]}, number ${key[2]}) is ${chunk ? 'damaged' : 'missing'}. Submit the job again.`;
  throw new IsofrontError('storage-damaged', message);
}

const CACHED_CHUNKS = 4;

/** The last few chunks that were read of one job or scan. */
export class ChunkCache {
  readonly #db: Database;
  readonly #owner: string;
  readonly #chunks = new Map<string, Promise<ArrayBuffer>>();

  constructor(db: Database, owner: string) {
    this.#db = db;
    this.#owner = owner;
  }

  read(part: string, index: number): Promise<ArrayBuffer> {
    const key = `${part}/${index}`;
    const chunk = this.#chunks.get(key) ?? readChunk(this.#db, [this.#owner, part, index, 0]);
    // A chunk that was read ahead fails only when it is asked for.
    chunk.catch(() => undefined);
    this.#chunks.delete(key);
    this.#chunks.set(key, chunk);
    for (const oldest of [...this.#chunks.keys()].slice(0, -CACHED_CHUNKS)) this.#chunks.delete(oldest);
    return chunk;
  }
}

/** A stored run of bytes. It stays a chunk ahead of a reader that goes straight on. */
export function storedSource(cache: ChunkCache, { part, size }: StoredBytes, name: string = ''): ByteSource {
  let lastEnd = -1;
  async function partOfChunk(offset: number, end: number): Promise<Uint8Array> {
    const index = Math.floor(offset / CHUNK_BYTES);
    const chunk = cache.read(part, index);
    const goesOn = offset === lastEnd && (end > (index + 1) * CHUNK_BYTES || index > 0);
    if (goesOn && (index + 1) * CHUNK_BYTES < size) void cache.read(part, index + 1);
    lastEnd = Math.min(end, (index + 1) * CHUNK_BYTES);
    return new Uint8Array(await chunk).subarray(offset % CHUNK_BYTES, end - index * CHUNK_BYTES);
  }
  async function read(offset: number, length: number): Promise<Uint8Array> {
    const end = Math.min(size, offset + length);
    if (end <= offset) return new Uint8Array();
    const first = await partOfChunk(offset, end);
    if (first.length === end - offset) return first;
    const bytes = new Uint8Array(end - offset);
    bytes.set(first);
    for (let filled = first.length; filled < bytes.length; filled += CHUNK_BYTES) {
      bytes.set(await partOfChunk(offset + filled, end), filled);
    }
    return bytes;
  }
  return { name, size, read };
}

/** A whole stored run of bytes, in a buffer of its own. */
export async function readRun(db: Database, job: string, run: StoredBytes): Promise<ArrayBuffer> {
  // The source is dropped here, so nothing shares the buffer that it returns.
  return (await storedSource(new ChunkCache(db, job), run).read(0, run.size)).buffer as ArrayBuffer;
}
