import type { ByteSource } from '../../core/cloud.ts';
import { ArithmeticDecoder, IntegerDecoder } from './arithmetic-decoder.ts';
import { viewOf } from '../bytes/byte-reader.ts';
import { unsupportedLas, type LasHeader } from './header.ts';
import { corrupt, counted } from '../points/point-reader.ts';

/** A run of points that decodes on its own. Chunks lie end to end. */
interface LazChunk {
  points: number;
  bytes: number;
}

/** The offset of the chunk table, which comes before the first chunk. */
export const TABLE_POINTER_BYTES = 8;

/** The chunk sizes which mean that the table gives each chunk's. LASzip takes 0 so too. */
const VARIABLE_CHUNKS = [0xffffffff, 0];
const MAX_CHUNKS = 1 << 22;
const MAX_CHUNK_BYTES = 1 << 28;
/** Above what the coder reaches on identical points, so only a false count exceeds it. */
const MAX_POINTS_PER_BYTE = 4096;
/** Above what two coded integers can take. */
const MAX_ENTRY_BYTES = 16;

/** Reads the chunk table and checks it against the header. `chunkPoints` comes from the LASzip record. */
export async function readChunkTable(
  source: ByteSource,
  header: LasHeader,
  chunkPoints: number,
): Promise<LazChunk[]> {
  const tableStart = await findTable(source, header.pointsStart);
  const room = tableStart - header.pointsStart - TABLE_POINTER_BYTES;
  const head = viewOf(await source.read(tableStart, 8));
  const count = head.getUint32(4, true);
  // Each chunk starts with an uncompressed record, but a writer may close with an empty chunk.
  if (head.getUint32(0, true) !== 0 || count > room / header.recordLength + 1)
    throw corrupt('The LAZ chunk table is damaged');
  if (count > MAX_CHUNKS) throw unsupportedLas(`LAZ with more than ${counted(MAX_CHUNKS, 'chunk')}`);

  const coded = await source.read(tableStart + 8, (count + 1) * MAX_ENTRY_BYTES);
  const integers = new IntegerDecoder(new ArithmeticDecoder(coded), 2);
  const chunks: LazChunk[] = [];
  let [points, bytes, totalPoints, totalBytes] = [0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    if (VARIABLE_CHUNKS.includes(chunkPoints)) points = integers.next(points, 0);
    else points = Math.min(chunkPoints, header.count - totalPoints);
    bytes = integers.next(bytes, 1);
    totalPoints += points;
    totalBytes += bytes;
    if (totalBytes > room || (points > 0 && bytes < header.recordLength))
      throw corrupt('The LAZ chunk table is damaged');
    if (points > bytes * MAX_POINTS_PER_BYTE || (points === 0 && bytes > header.recordLength))
      throw miscounted(header);
    if (bytes > MAX_CHUNK_BYTES) throw unsupportedLas('LAZ with a chunk of more than 256 MiB');
    chunks.push({ points, bytes });
  }
  if (totalPoints !== header.count) throw miscounted(header);
  return chunks;
}

function miscounted({ count }: LasHeader): Error {
  return corrupt(`The LAZ header promises ${counted(count, 'point')}, which its chunks contradict`);
}

async function findTable(source: ByteSource, pointsStart: number): Promise<number> {
  const pointerAt = async (at: number): Promise<number> => {
    const bytes = await source.read(at, TABLE_POINTER_BYTES);
    return bytes.length < TABLE_POINTER_BYTES ? Infinity : Number(viewOf(bytes).getBigInt64(0, true));
  };
  let start = await pointerAt(pointsStart);
  // A writer that cannot seek back leaves -1 and appends the offset to the file.
  if (start === -1) start = await pointerAt(source.size - TABLE_POINTER_BYTES);
  if (start + 8 > source.size) throw corrupt('The LAZ file is cut off: its chunk table is missing');
  if (start < pointsStart + TABLE_POINTER_BYTES)
    throw corrupt('The LAZ file has no chunk table, as happens when its writer is interrupted');
  return start;
}
