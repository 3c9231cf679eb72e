import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { viewOf } from '../bytes/byte-reader.ts';
import { crcOf } from '../bytes/crc.ts';
import { corrupt } from '../points/point-reader.ts';

const HEADER_BYTES = 48;
const CHECKSUM_BYTES = 4;
const MAX_PAGE_BYTES = 1 << 20;

const crc32c = crcOf(0x82f63b78);

/** An E57 file, which is a run of pages that each end in a checksum (ASTM E2807). */
export interface E57Pages {
  /** The file without its checksums. A read checks every page that it touches. */
  content: ByteSource;
  /** Turns an offset in the file, as E57 stores them, into one in `content`. */
  locate: (fileOffset: number) => number;
  /** Where the XML lies in `content`. */
  xmlStart: number;
  xmlBytes: number;
}

/** Reads the file header. */
export async function openPages(source: ByteSource): Promise<E57Pages> {
  const header = viewOf(await source.read(0, HEADER_BYTES));
  if (header.byteLength < HEADER_BYTES) throw corrupt('The E57 file is cut off in its header');
  const [fileBytes, xmlOffset, xmlBytes, pageBytes] = [16, 24, 32, 40].map((at) =>
    Number(header.getBigUint64(at, true)),
  );
  if (header.getUint32(8, true) > 1) {
    const message = `E57 version ${header.getUint32(8, true)} is not supported. Export the scan as E57 1.0 or LAS.`;
    throw new IsofrontError('unsupported-format', message);
  }
  if (pageBytes < HEADER_BYTES + CHECKSUM_BYTES || pageBytes > MAX_PAGE_BYTES)
    throw corrupt(`The E57 header claims pages of ${pageBytes} bytes`);
  if (fileBytes > source.size) throw corrupt('The E57 file is cut off: it is shorter than its header says');

  const payload = pageBytes - CHECKSUM_BYTES;
  const size = Math.floor(source.size / pageBytes) * payload;
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    const end = Math.min(size, offset + length);
    if (end <= offset) return new Uint8Array(0);
    const first = Math.floor(offset / payload);
    const count = Math.ceil(end / payload) - first;
    const pages = await source.read(first * pageBytes, count * pageBytes);
    if (pages.length < count * pageBytes)
      throw new IsofrontError('read-failed', 'The file became shorter while it was read. Choose it again.');
    const view = viewOf(pages);
    const bytes = new Uint8Array(count * payload);
    for (let page = 0, at = 0; page < count; page++, at += pageBytes) {
      const data = pages.subarray(at, at + payload);
      if (crc32c(data) !== view.getUint32(at + payload))
        throw corrupt(`The E57 file is damaged: page ${first + page} fails its checksum`);
      bytes.set(data, page * payload);
    }
    return bytes.subarray(offset - first * payload, end - first * payload);
  };
  const locate = (offset: number): number => offset - CHECKSUM_BYTES * Math.floor(offset / pageBytes);
  await read(0, HEADER_BYTES);
  if (locate(xmlOffset) + xmlBytes > size) throw corrupt('The E57 file is cut off before the end of its XML');
  return { content: { name: source.name, size, read }, locate, xmlStart: locate(xmlOffset), xmlBytes };
}
