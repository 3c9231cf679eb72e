import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { viewOf } from '../bytes/byte-reader.ts';
import { corrupt } from '../points/point-reader.ts';
import { decodeText } from '../text/blocks.ts';

/** A file or folder as the central directory lists it. */
export interface ZipEntry {
  /** Its path, with forward slashes. */
  name: string;
  method: number;
  isEncrypted: boolean;
  crc: number;
  size: number;
  packedSize: number;
  /** Where its local header starts. */
  offset: number;
}

const [ENTRY, END, END_64, LOCATOR_64] = [0x02014b50, 0x06054b50, 0x06064b50, 0x07064b50];
const [ENTRY_BYTES, END_BYTES, END_64_BYTES, LOCATOR_BYTES] = [46, 22, 56, 20];
const MAX_COMMENT_BYTES = 0xffff;
/** A field with this value has its true one in the zip64 record. */
const OVERFLOW = 0xffffffff;
const MAX_ENTRIES = 50_000;
const MAX_DIRECTORY_BYTES = 32 * 2 ** 20;

/** The error for an archive that contradicts itself. */
export function damaged(): IsofrontError {
  return corrupt('The zip archive is cut off or damaged');
}

/** Exactly these bytes of an archive. */
export async function viewAt(archive: ByteSource, offset: number, length: number): Promise<DataView> {
  if (offset + length > archive.size) throw damaged();
  return viewOf(await archive.read(offset, length));
}

/** Lists the entries of a zip or zip64 archive. */
export async function readDirectory(archive: ByteSource): Promise<ZipEntry[]> {
  const { count, start, length, disk } = await findDirectory(archive);
  if (disk !== 0) {
    const message = 'The zip archive is split into several files. Unpack it, and choose the scans inside.';
    throw new IsofrontError('unsupported-format', message);
  }
  if (start + length > archive.size) throw damaged();
  if (count > MAX_ENTRIES || length > MAX_DIRECTORY_BYTES) {
    const message =
      'The zip archive lists more than 50,000 files, or 32 MiB of names. Unpack it, and choose the scans.';
    throw new IsofrontError('input-too-large', message);
  }
  const view = await viewAt(archive, start, length);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < length;) {
    if (at + ENTRY_BYTES > length || view.getUint32(at, true) !== ENTRY) throw damaged();
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((field) =>
      view.getUint16(at + field, true),
    );
    const extra = at + ENTRY_BYTES + nameBytes;
    if (extra + extraBytes > length) throw damaged();
    const wide = wideValues(view, extra, extra + extraBytes);
    const [size, packedSize, offset] = [24, 20, 42].map((field) => {
      const value = view.getUint32(at + field, true);
      return value === OVERFLOW ? (wide.shift() ?? value) : value;
    });
    entries.push({
      name: decodeText(new Uint8Array(view.buffer, view.byteOffset + at + ENTRY_BYTES, nameBytes)).replaceAll(
        '\\',
        '/',
      ),
      method: view.getUint16(at + 10, true),
      isEncrypted: (view.getUint16(at + 8, true) & 1) !== 0,
      crc: view.getUint32(at + 16, true),
      size,
      packedSize,
      offset,
    });
    at = extra + extraBytes + commentBytes;
  }
  if (entries.length !== count) throw damaged();
  return entries;
}

async function findDirectory(
  archive: ByteSource,
): Promise<Record<'count' | 'start' | 'length' | 'disk', number>> {
  const tailBytes = Math.min(archive.size, LOCATOR_BYTES + END_BYTES + MAX_COMMENT_BYTES);
  const tail = await viewAt(archive, archive.size - tailBytes, tailBytes);
  let at = tailBytes - END_BYTES;
  while (
    at >= 0 &&
    (tail.getUint32(at, true) !== END || at + END_BYTES + tail.getUint16(at + 20, true) > tailBytes)
  )
    at--;
  if (at < 0) throw damaged();
  if (at < LOCATOR_BYTES || tail.getUint32(at - LOCATOR_BYTES, true) !== LOCATOR_64) {
    return {
      disk: tail.getUint16(at + 4, true),
      count: tail.getUint16(at + 10, true),
      length: tail.getUint32(at + 12, true),
      start: tail.getUint32(at + 16, true),
    };
  }
  const end = await viewAt(archive, uint64(tail, at - LOCATOR_BYTES + 8), END_64_BYTES);
  if (end.getUint32(0, true) !== END_64) throw damaged();
  return {
    disk: end.getUint32(16, true),
    count: uint64(end, 32),
    length: uint64(end, 40),
    start: uint64(end, 48),
  };
}

/** The numbers in the zip64 record among an entry's extra fields. */
function wideValues(view: DataView, start: number, end: number): number[] {
  for (let at = start; at + 4 <= end; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) !== 1) continue;
    const bytes = Math.min(view.getUint16(at + 2, true), end - at - 4, 24);
    return Array.from({ length: bytes >> 3 }, (_, i) => uint64(view, at + 4 + 8 * i));
  }
  return [];
}

function uint64(view: DataView, at: number): number {
  return Number(view.getBigUint64(at, true));
}
