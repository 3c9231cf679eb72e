import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { takeBuffer } from '../../core/spare-buffers.ts';

/** Bytes asked of a source at once: enough to hide the cost of a read, few enough to stay in little memory. */
export const BLOCK_BYTES = 1 << 22;

/** A DataView of exactly these bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** One character for each byte, so that places in the text are places in the bytes. */
export function latin1(bytes: Uint8Array): string {
  return new TextDecoder('latin1').decode(bytes);
}

/** `first`, then `second`. Returns `second` itself when `first` is empty. */
export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

function whole<Bytes extends Uint8Array>(bytes: Bytes, length: number): Bytes {
  if (bytes.length === length) return bytes;
  throw new IsofrontError('read-failed', 'The file became shorter while it was read. Choose it again.');
}

/** A copy in a spare buffer. */
export function spareCopy(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const copy = new Uint8Array(takeBuffer(bytes.length), 0, bytes.length);
  copy.set(bytes);
  return copy;
}

/** Exactly `length` bytes, in a spare buffer. */
export async function readSpare(
  source: ByteSource,
  offset: number,
  length: number,
): Promise<Uint8Array<ArrayBuffer>> {
  return whole(
    await (source.readInto?.(offset, length, takeBuffer(length)) ??
      source.read(offset, length).then(spareCopy)),
    length,
  );
}

/** The bytes from `start` to `end` in blocks, all full but the last. Reads one block ahead. */
export async function* readBlocks(
  source: ByteSource,
  start: number,
  end: number,
  blockBytes: number,
): AsyncGenerator<Uint8Array, void> {
  const read = async (at: number): Promise<Uint8Array> => {
    const length = Math.min(blockBytes, end - at);
    return whole(await source.read(at, length), length);
  };
  let ahead: Promise<Uint8Array> | undefined;
  for (let at = start; at < end; at += blockBytes) {
    const block = await (ahead ?? read(at));
    ahead = at + blockBytes < end ? read(at + blockBytes) : undefined;
    // A failure is reported when the block is awaited, which the consumer may never do.
    ahead?.catch(() => undefined);
    yield block;
  }
}

/** Walks forward through a source, for formats whose pieces differ in length. */
export class ByteReader {
  /** The offset of the next byte in the source. */
  position: number;
  readonly #blocks: AsyncIterator<Uint8Array, void>;
  #buffer: Uint8Array = new Uint8Array(0);

  constructor(source: ByteSource, start: number) {
    this.position = start;
    this.#blocks = readBlocks(source, start, source.size, BLOCK_BYTES);
  }

  /** The bytes ahead, without passing them: at least `length`, or all that are left. */
  async peek(length: number): Promise<Uint8Array> {
    const pieces = [this.#buffer];
    let total = this.#buffer.length;
    while (total < length) {
      const block = await this.#blocks.next();
      if (block.done) break;
      pieces.push(block.value);
      total += block.value.length;
    }
    if (pieces.length > 1) {
      this.#buffer = new Uint8Array(total);
      let at = 0;
      for (const piece of pieces) {
        this.#buffer.set(piece, at);
        at += piece.length;
      }
    }
    return this.#buffer;
  }

  /** Passes bytes that `peek` has returned. */
  advance(length: number): void {
    this.#buffer = this.#buffer.subarray(length);
    this.position += length;
  }

  /** The next `length` bytes, or all that are left. */
  async take(length: number): Promise<Uint8Array> {
    const bytes = (await this.peek(length)).subarray(0, length);
    this.advance(bytes.length);
    return bytes;
  }
}
