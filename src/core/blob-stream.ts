import type { BlobLike } from './checksum.ts';

declare function setTimeout(callback: () => void, delay: number): unknown;
declare function clearTimeout(timer: unknown): void;

/** Milliseconds after which a stream is given up for slices. In Firefox a read of a blob's stream may never settle. */
const STALL = 3000;

interface Reader {
  read(into?: Uint8Array): Promise<{ value?: Uint8Array<ArrayBuffer> }>;
  cancel(): Promise<void>;
}

/**
 * Reads a blob from start to end, into buffers that are used again. In Chromium a long stream is several times as fast
 * as `arrayBuffer()` on slices, each of which touches fresh memory three times.
 */
export class BlobStream {
  readonly #blob: BlobLike;
  readonly #reader: Reader;
  /** What the last read left over. Only where the reader cannot fill a buffer itself, as in Safari. */
  #rest: Uint8Array | undefined;

  #at = 0;
  #hasStalled = false;

  constructor(blob: BlobLike) {
    this.#blob = blob;
    const stream = blob.stream() as { getReader(options?: object): Reader };
    try {
      this.#reader = stream.getReader({ mode: 'byob' });
    } catch {
      this.#reader = stream.getReader();
      this.#rest = new Uint8Array();
    }
  }

  /** The next `length` bytes, or all that are left. It takes `buffer`, and they lie in one as large. */
  async fill(buffer: ArrayBuffer, length: number): Promise<Uint8Array<ArrayBuffer>> {
    const room = buffer.byteLength;
    let timer: unknown;
    const stall = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), STALL)));
    const streamed = await Promise.race([
      this.#hasStalled ? undefined : this.#stream(buffer, length),
      stall,
    ]).finally(() => clearTimeout(timer));
    this.#hasStalled = !streamed;
    const bytes = streamed ?? (await this.#slice(new ArrayBuffer(room), length));
    this.#at += bytes.length;
    return bytes;
  }

  async #slice(buffer: ArrayBuffer, length: number): Promise<Uint8Array<ArrayBuffer>> {
    const piece = new Uint8Array(await this.#blob.slice(this.#at, this.#at + length).arrayBuffer());
    new Uint8Array(buffer).set(piece);
    return new Uint8Array(buffer, 0, piece.length);
  }

  async #stream(buffer: ArrayBuffer, length: number): Promise<Uint8Array<ArrayBuffer>> {
    let [memory, filled] = [buffer, 0];
    while (filled < length) {
      const room = new Uint8Array(memory, filled, length - filled);
      const piece = this.#rest?.length
        ? this.#rest
        : (await this.#reader.read(this.#rest ? undefined : room)).value;
      if (this.#rest && piece) {
        room.set(piece.subarray(0, room.length));
        this.#rest = piece.subarray(room.length);
      } else if (piece) {
        memory = piece.buffer as ArrayBuffer;
      }
      if (!piece?.length) break;
      filled = Math.min(length, filled + piece.length);
    }
    return new Uint8Array(memory, 0, filled);
  }

  close(): void {
    this.#reader.cancel().catch(() => undefined);
  }
}
