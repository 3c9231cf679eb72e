import { BlobStream } from '../core/blob-stream.ts';
import type { ByteSource } from '../core/cloud.ts';
import { createMutex } from '../core/mutex.ts';
import { checkedBytes, readChunk } from './chunks.ts';
import type { Database } from './database.ts';
import { CHUNK_BYTES, type Chunk, type ChunkKey, type StoredBytes } from './schema.ts';

const CACHED_CHUNKS = 4;

/** Blobs that one stream reads, once a reader is seen to go straight on. */
const STREAMED_CHUNKS = 12;

/** Reads the runs of bytes of one job or scan. However many there are, it keeps only the last few chunks. */
export class RunReader {
  readonly #db: Database;
  readonly #owner: string;
  readonly #inTurn = createMutex();
  readonly #cache = new Map<string, Uint8Array<ArrayBuffer>>();
  /** The chunk after the last that was loaded, and the blobs from there on that a stream is open on. */
  #ahead: { key: string; chunks: Chunk[]; stream?: BlobStream } | undefined;

  constructor(db: Database, owner: string) {
    this.#db = db;
    this.#owner = owner;
  }

  open(run: StoredBytes, name: string = ''): ByteSource {
    const { size } = run;
    const fitting = (offset: number, length: number): number => Math.max(0, Math.min(length, size - offset));
    const readInto = (
      offset: number,
      length: number,
      buffer: ArrayBuffer,
    ): Promise<Uint8Array<ArrayBuffer>> =>
      this.#inTurn(() => this.#copy(run, offset, new Uint8Array(buffer, 0, fitting(offset, length))));
    return {
      name,
      size,
      readInto,
      read: (offset, length) => readInto(offset, length, new ArrayBuffer(fitting(offset, length))),
    };
  }

  async #copy(
    run: StoredBytes,
    offset: number,
    target: Uint8Array<ArrayBuffer>,
  ): Promise<Uint8Array<ArrayBuffer>> {
    for (let filled = 0; filled < target.length;) {
      const [index, start] = [Math.floor((offset + filled) / CHUNK_BYTES), (offset + filled) % CHUNK_BYTES];
      const key = `${run.part}/${index}`;
      const chunk = this.#cache.get(key) ?? (await this.#load(run, index));
      this.#cache.delete(key);
      this.#cache.set(key, chunk);
      target.set(chunk.subarray(start, start + target.length - filled), filled);
      filled += CHUNK_BYTES - start;
    }
    return target;
  }

  /** Makes room in the cache, and gives the memory that this frees. */
  #evict(): ArrayBuffer | undefined {
    if (this.#cache.size < CACHED_CHUNKS) return undefined;
    const [[oldest, { buffer }]] = this.#cache;
    this.#cache.delete(oldest);
    return buffer.byteLength === CHUNK_BYTES ? buffer : undefined;
  }

  async #load({ part, size }: StoredBytes, index: number): Promise<Uint8Array<ArrayBuffer>> {
    const keyOf = (at: number): ChunkKey => [this.#owner, part, at, 0];
    const goesOn = this.#ahead?.key === `${part}/${index}`;
    let { chunks = [], stream } = goesOn ? this.#ahead! : {};
    if (chunks.length === 0) this.#ahead?.stream?.close();
    this.#ahead = undefined;
    const spare = this.#evict();
    const chunk = chunks.shift() ?? (await this.#db.chunk(keyOf(index)).finally(() => (stream = undefined)));
    let bytes: unknown = chunk?.bytes;
    if (bytes instanceof Blob) {
      if (!stream) {
        const more = goesOn ? Math.min(STREAMED_CHUNKS, Math.ceil(size / CHUNK_BYTES) - index) - 1 : 0;
        const next = await Promise.all(
          Array.from({ length: more }, (_, i) => this.#db.chunk(keyOf(index + 1 + i))),
        );
        chunks = next.slice(
          0,
          [...next, undefined].findIndex((each) => !(each?.bytes instanceof Blob)),
        ) as Chunk[];
        stream = new BlobStream(new Blob([bytes, ...chunks.map((each) => each.bytes as Blob)]));
      }
      const length = Math.min(bytes.size, CHUNK_BYTES);
      // A blob whose file is gone cannot be read.
      bytes = await stream.fill(spare ?? new ArrayBuffer(CHUNK_BYTES), length).catch(() => undefined);
    }
    const checked = checkedBytes(keyOf(index), chunk, bytes);
    this.#ahead = { key: `${part}/${index + 1}`, chunks, stream };
    return checked;
  }
}

/** A whole stored run of bytes, in a buffer of its own. */
export async function readRun(db: Database, owner: string, run: StoredBytes): Promise<ArrayBuffer> {
  if (run.size > 0 && run.size <= CHUNK_BYTES) return readChunk(db, [owner, run.part, 0, 0]);
  return (await new RunReader(db, owner).open(run).read(0, run.size)).buffer as ArrayBuffer;
}
