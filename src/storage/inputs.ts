import { checksumOf, sizeOf } from '../core/checksum.ts';
import type { ByteSource, PointInput } from '../core/cloud.ts';
import { TimeSlicer } from '../core/time-slicer.ts';
import { writeChunks } from './chunks.ts';
import type { Database } from './database.ts';
import { packFloats, type Packing } from './packed-floats.ts';
import {
  CHUNK_BYTES,
  type Chunk,
  type ChunkKey,
  type FilePart,
  type InputRecord,
  type StoredBytes,
} from './schema.ts';

/** An input that can be read only once, from start to end. */
export interface StreamedInput {
  type: 'stream';
  name: string;
  pieces: AsyncIterable<Uint8Array>;
  /** Set if the pieces are only some ranges of the file. */
  part?: FilePart;
}

/** A chunk no larger than this is cheaper as a buffer than as a blob. */
const SMALL_BYTES = 2 ** 16;

/** Where an input goes. */
export interface InputTarget {
  db: Database;
  /** The scan's id. */
  owner: string;
  /** Its number among the job's inputs. */
  place: number;
  /** Told of each piece before it is stored. Throw to stop. */
  onBytes: (count: number) => void;
}

let scratch: ArrayBuffer | undefined;

/** Each is only on loan. */
async function* piecesOf(source: ByteSource, onBytes: InputTarget['onBytes']): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < source.size; offset += CHUNK_BYTES) {
    const buffer = source.readInto && (scratch ?? new ArrayBuffer(CHUNK_BYTES));
    scratch = undefined;
    const piece = await (buffer
      ? source.readInto!(offset, CHUNK_BYTES, buffer)
      : source.read(offset, CHUNK_BYTES));
    onBytes(piece.length);
    yield piece;
    if (buffer) scratch = piece.buffer as ArrayBuffer;
  }
}

/** The same bytes in pieces of `CHUNK_BYTES`, each only on loan. */
async function* chunksOf(
  pieces: AsyncIterable<Uint8Array>,
  onBytes: InputTarget['onBytes'],
): AsyncGenerator<Uint8Array> {
  let chunk: Uint8Array | undefined;
  let filled = 0;
  for await (const piece of pieces) {
    onBytes(piece.length);
    for (let taken = 0; taken < piece.length;) {
      const fitting = piece.subarray(taken, taken + CHUNK_BYTES - filled);
      (chunk ??= new Uint8Array(CHUNK_BYTES)).set(fitting, filled);
      taken += fitting.length;
      filled = (filled + fitting.length) % CHUNK_BYTES;
      if (filled === 0) yield chunk;
    }
  }
  if (chunk && filled > 0) yield chunk.subarray(0, filled);
}

/** Stores a run of bytes under the input's name and a suffix. */
export async function storeRun(
  target: InputTarget,
  suffix: string,
  source: ByteSource | Pick<StreamedInput, 'pieces'>,
  packing?: Packing,
): Promise<StoredBytes> {
  const part = `input-${target.place}${suffix}`;
  const chunks =
    'pieces' in source ? chunksOf(source.pieces, target.onBytes) : piecesOf(source, target.onBytes);
  let [size, packedSize] = [0, 0];
  const slicer = new TimeSlicer();
  await writeChunks(target.db, async (write) => {
    for await (const chunk of chunks) {
      // From a blob the browser copies file to file, and the bytes do not pass through this thread again.
      const blob =
        'blob' in source && chunk.length > SMALL_BYTES ? (source.blob as Blob | undefined) : undefined;
      const packed = packing && packFloats(chunk, packing);
      const stored: Chunk = packed
        ? { bytes: packed, checksum: checksumOf(new Uint8Array(packed)), packing }
        : {
            bytes: blob?.slice(size, size + chunk.length) ?? chunk.slice().buffer,
            checksum: checksumOf(chunk),
          };
      const key: ChunkKey = [target.owner, part, size / CHUNK_BYTES, 0];
      size += chunk.length;
      packedSize += sizeOf(stored);
      await write({ key, chunk: stored });
      if (slicer.isDue) await slicer.yield();
    }
  });
  return { part, size, ...(packing && { packedSize }) };
}

/** Copies an input of a job into the database. */
export async function storeInput(
  target: InputTarget,
  input: PointInput | StreamedInput,
): Promise<InputRecord> {
  if (input.type === 'stream')
    return {
      type: 'file',
      name: input.name,
      bytes: await storeRun(target, '', input),
      ...(input.part && { part: input.part }),
    };
  if (input.type === 'file')
    return { type: 'file', name: input.bytes.name, bytes: await storeRun(target, '', input.bytes) };
  const positions = await storeRun(
    target,
    '-positions',
    input.positions,
    input.precision === 64 ? 'points' : 'words',
  );
  const colors = input.colors && (await storeRun(target, '-colors', input.colors));
  return { type: 'arrays', positions, precision: input.precision, colors };
}
