import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';

/** Content up to this size is unpacked once and kept. */
const KEPT_BYTES = 64 * 2 ** 20;
/** A cursor remembers this much behind its last read, since readers overlap their reads a little. */
const LOOK_BACK_BYTES = 1 << 21;
/** Enough for a reader that walks six columns side by side. */
const MAX_CURSORS = 8;

/** An unpacking under way, which holds the content from `start` up to `end`. */
interface Cursor {
  stream: AsyncIterator<Uint8Array, void>;
  pieces: Uint8Array[];
  start: number;
  end: number;
}

/**
 * The content that `unpack` streams, readable in any order. A first pass checks and measures it. Content larger
 * than `keptBytes` is unpacked again as it is read, from the start whenever a read goes back past every cursor.
 */
export async function unpackedSource(
  name: string,
  unpack: () => AsyncGenerator<Uint8Array, void>,
  keptBytes: number = KEPT_BYTES,
): Promise<ByteSource> {
  const kept: Uint8Array[] = [];
  let size = 0;
  for await (const piece of unpack()) {
    size += piece.length;
    if (size <= keptBytes) kept.push(piece);
    else kept.length = 0;
  }

  /** Least recently used first. */
  let cursors: Cursor[] = [];
  const readNow = async (offset: number, length: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    if (size <= keptBytes || bytes.length === 0) return copyOverlap(kept, 0, bytes, offset);
    const nearest = cursors.filter(({ start }) => start <= offset).sort((a, b) => b.end - a.end)[0];
    const cursor = nearest ?? { stream: unpack(), pieces: [], start: 0, end: 0 };
    // A cursor whose stream fails is not put back.
    cursors = cursors.filter((other) => other !== cursor).slice(1 - MAX_CURSORS);
    await fill(cursor, bytes, offset);
    cursors.push(cursor);
    return bytes;
  };
  let queue: Promise<unknown> = Promise.resolve();
  return {
    name,
    size,
    read(offset: number, length: number): Promise<Uint8Array> {
      const result = queue.then(() => readNow(offset, length));
      queue = result.catch(() => undefined);
      return result;
    },
  };
}

async function fill(cursor: Cursor, target: Uint8Array, offset: number): Promise<void> {
  const stop = offset + target.length;
  copyOverlap(cursor.pieces, cursor.start, target, offset);
  while (cursor.end < stop) {
    const { done, value: piece } = await cursor.stream.next();
    if (done) throw new IsofrontError('read-failed', 'The file changed while it was read. Choose it again.');
    copyOverlap([piece], cursor.end, target, offset);
    cursor.pieces.push(piece);
    cursor.end += piece.length;
    while (cursor.start + cursor.pieces[0].length < Math.min(stop, cursor.end) - LOOK_BACK_BYTES)
      cursor.start += cursor.pieces.splice(0, 1)[0].length;
  }
}

/** Copies what `pieces`, which begin at `start` in the content, share with `target`, which begins at `offset`. */
function copyOverlap(pieces: Uint8Array[], start: number, target: Uint8Array, offset: number): Uint8Array {
  for (const piece of pieces) {
    const from = Math.max(start, offset);
    const to = Math.min(start + piece.length, offset + target.length);
    if (from < to) target.set(piece.subarray(from - start, to - start), from - offset);
    start += piece.length;
  }
  return target;
}
