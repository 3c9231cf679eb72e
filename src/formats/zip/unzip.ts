import { Inflate } from 'fflate';
import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { readBlocks } from '../bytes/byte-reader.ts';
import { crcOf } from '../bytes/crc.ts';
import { MAX_IDLE_BYTES, STEP_BYTES } from '../bytes/inflate-limits.ts';
import { quoted } from '../points/point-reader.ts';
import { damaged, viewAt, type ZipEntry } from './directory.ts';

const [LOCAL_HEADER, LOCAL_HEADER_BYTES] = [0x04034b50, 30];
const [STORED, DEFLATE] = [0, 8];
const OTHER_METHODS: Record<number, string> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
};
const READ_BYTES = 1 << 20;

const crc32 = crcOf(0xedb88320);

/** Streams an entry's content, never more than its listed size, and checks it at the end. The caller owns the pieces. */
export async function* unzip(
  archive: ByteSource,
  entry: ZipEntry,
  signal?: AbortSignal,
  onProgress?: (share: number) => void,
): AsyncGenerator<Uint8Array, void> {
  checkMethod(entry);
  const header = await viewAt(archive, entry.offset, LOCAL_HEADER_BYTES);
  const start = entry.offset + LOCAL_HEADER_BYTES + header.getUint16(26, true) + header.getUint16(28, true);
  if (header.getUint32(0, true) !== LOCAL_HEADER || start + entry.packedSize > archive.size) throw damaged();
  const blocks = readBlocks(archive, start, start + entry.packedSize, READ_BYTES);
  let [crc, size] = [0, 0];
  for await (const piece of entry.method === STORED ? blocks : inflated(blocks)) {
    signal?.throwIfAborted();
    size += piece.length;
    if (size > entry.size) throw damaged();
    crc = crc32(piece, crc);
    onProgress?.(size / entry.size);
    yield entry.method === STORED ? new Uint8Array(piece) : piece;
  }
  if (size !== entry.size || crc !== entry.crc) throw damaged();
}

function checkMethod({ name, method, isEncrypted }: ZipEntry): void {
  if (!isEncrypted && (method === STORED || method === DEFLATE)) return;
  const how = isEncrypted ? 'encrypted' : `packed with ${OTHER_METHODS[method] ?? `method ${method}`}`;
  const message = `${quoted(name)} in the zip archive is ${how}. Unpack the archive, and choose the scans inside.`;
  throw new IsofrontError('unsupported-format', message);
}

async function* inflated(blocks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, void> {
  const pieces: Uint8Array[] = [];
  const inflater = new Inflate((piece: Uint8Array): void => {
    if (piece.length > 0) pieces.push(piece);
  });
  let idle = 0;
  for await (const block of blocks) {
    for (let at = 0; at < block.length; at += STEP_BYTES) {
      try {
        inflater.push(block.subarray(at, at + STEP_BYTES));
      } catch {
        throw damaged();
      }
      idle = pieces.length > 0 ? 0 : idle + STEP_BYTES;
      if (idle > MAX_IDLE_BYTES) throw damaged();
      yield* pieces.splice(0);
    }
  }
}
