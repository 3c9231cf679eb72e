import type { BlobLike } from './checksum.ts';

interface Reader {
  read(into?: Uint8Array): Promise<{ value?: Uint8Array<ArrayBuffer> }>;
  cancel(): Promise<void>;
}

/**
 * Reads a blob from start to end, into buffers that are used again. In Chromium a long stream is several times as fast
 * as `arrayBuffer()` on slices, each of which touches fresh memory three times.
 */
export class BlobStream {
  readonly #reader: Reader;
  /** What the last read left over. Only where the reader cannot fill a buffer itself, as in Safari. */
  #rest: Uint8Array | undefined;

  constructor(blob: BlobLike) {
    const stream = blob.stream() as { getReader(options?: object): Reader };
    try {
      this.#reader = stream.getReader({ mode: 'byob' });
    } catch {
      this.#reader = stream.getReader();
      this.#rest = new Uint8Array();
    }
  }

  /** The next `length` bytes, or all that are left. It takes `buffer`, whose memory they lie in. */
  async fill(buffer: ArrayBuffer, length: number): Promise<Uint8Array<ArrayBuffer>> {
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
