// A job whose URLs are being downloaded has no record yet. A note among its chunks lets the next worker go on.
import type { JobOptions } from '../core/job/kinds.ts';
import { entryOf, readChunk } from './chunks.ts';
import type { Database } from './database.ts';
import { CHUNK_BYTES, type ChunkKey, type InputRecord, type StoredBytes } from './schema.ts';

/** The most milliseconds for which bytes that have arrived stay unstored. */
const SAVE_INTERVAL = 500;

export interface DownloadNote {
  name: string;
  options: JobOptions;
  urls: string[];
  /** The inputs that are whole. */
  done: InputRecord[];
  /** What the server said of the next one, if its bytes are being stored from the start. */
  version?: { size?: number; etag: string | null; modified: string | null };
}

function noteKey(id: string): ChunkKey {
  return [id, 'download', 0, 0];
}

export function saveNote(db: Database, id: string, note: DownloadNote): Promise<void> {
  return db.putChunks([entryOf(noteKey(id), new TextEncoder().encode(JSON.stringify(note)).buffer)]);
}

/** Nothing if there is none, or it is damaged. */
export function loadNote(db: Database, id: string): Promise<DownloadNote | undefined> {
  return readChunk(db, noteKey(id)).then(
    (bytes) => JSON.parse(new TextDecoder().decode(bytes)) as DownloadNote,
    () => undefined,
  );
}

/** An input that is stored as it arrives, its unfinished last chunk too. */
export class GrowingRun {
  readonly #db: Database;
  readonly #owner: string;
  readonly #part: string;
  readonly #chunk = new Uint8Array(CHUNK_BYTES);
  #size = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #writing: Promise<void> = Promise.resolve();

  constructor(db: Database, owner: string, place: number) {
    [this.#db, this.#owner, this.#part] = [db, owner, `input-${place}`];
  }

  get size(): number {
    return this.#size;
  }

  /** Takes up the chunks that are stored and sound, and gives them. Call it before `add`. */
  async *reopen(): AsyncGenerator<Uint8Array> {
    for (let index = 0; this.#size === index * CHUNK_BYTES; index++) {
      const stored = await readChunk(this.#db, [this.#owner, this.#part, index, 0]).catch(() => undefined);
      if (!stored) return;
      this.#chunk.set(new Uint8Array(stored));
      this.#size += stored.byteLength;
      yield new Uint8Array(stored);
    }
  }

  async add(piece: Uint8Array): Promise<void> {
    for (let taken = 0; taken < piece.length;) {
      const filled = this.#size % CHUNK_BYTES;
      const fitting = piece.subarray(taken, taken + CHUNK_BYTES - filled);
      this.#chunk.set(fitting, filled);
      taken += fitting.length;
      this.#size += fitting.length;
      if (this.#size % CHUNK_BYTES === 0) await this.#save(this.#size / CHUNK_BYTES - 1, CHUNK_BYTES);
    }
    // A failure shows at the next write.
    this.#timer ??= setTimeout(() => void this.#saveTail().catch(() => undefined), SAVE_INTERVAL);
  }

  /** Stores the rest. No write is under way when it settles. */
  async close(): Promise<StoredBytes> {
    await this.#saveTail();
    await this.#writing;
    return { part: this.#part, size: this.#size };
  }

  async #saveTail(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const filled = this.#size % CHUNK_BYTES;
    if (filled > 0) await this.#save(Math.floor(this.#size / CHUNK_BYTES), filled);
  }

  /** Resolves when the write before this one is done, so that one is under way while the next chunk arrives. */
  #save(index: number, length: number): Promise<void> {
    const entry = entryOf([this.#owner, this.#part, index, 0], this.#chunk.buffer.slice(0, length));
    const before = this.#writing;
    this.#writing = before.then(() => this.#db.putChunks([entry]));
    this.#writing.catch(() => undefined);
    return before;
  }
}
