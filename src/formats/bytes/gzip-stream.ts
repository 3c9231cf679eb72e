import { Gunzip } from 'fflate';
import type { ByteSource } from '../../core/cloud.ts';
import type { IsofrontError } from '../../core/errors.ts';
import { readBlocks, viewOf } from './byte-reader.ts';
import { crcOf } from './crc.ts';
import { checkExpansion, MAX_IDLE_BYTES, STEP_BYTES } from './inflate-limits.ts';
import { corrupt } from '../points/point-reader.ts';

const READ_BYTES = 1 << 20;
const TRAILER_BYTES = 8;

const crc32 = crcOf(0xedb88320);

/** What one gzip member unpacked to, and the offset in the file at which its trailer ends. */
interface Member {
  crc: number;
  length: number;
  end: number;
}

/**
 * Unpacks every member of a gzip file in order, and checks each against its trailer. The caller owns the
 * pieces. DecompressionStream will not do: browsers refuse a second member, which bgzip and `cat` write.
 * @param expected Bytes that a header has promised, and that are allowed however well they pack.
 */
export async function* gunzip(
  source: ByteSource,
  signal?: AbortSignal,
  expected: number = 0,
): AsyncGenerator<Uint8Array, void> {
  const pieces: Uint8Array[] = [];
  const finished: Member[] = [];
  let member: Member = { crc: 0, length: 0, end: source.size };
  let [taken, given, idle] = [0, 0, 0];
  const inflater = new Gunzip((piece: Uint8Array): void => {
    if (piece.length === 0) return;
    pieces.push(piece);
    member.crc = crc32(piece, member.crc);
    member.length += piece.length;
    given += piece.length;
    idle = 0;
  });
  inflater.onmember = (end: number): void => {
    finished.push({ ...member, end });
    member = { crc: 0, length: 0, end: source.size };
  };
  for await (const block of readBlocks(source, 0, source.size, READ_BYTES)) {
    for (let at = 0; at < block.length; at += STEP_BYTES) {
      signal?.throwIfAborted();
      const step = block.subarray(at, at + STEP_BYTES);
      taken += step.length;
      idle += step.length;
      push(inflater, step);
      if (idle > MAX_IDLE_BYTES) throw damaged();
      checkExpansion('gzip', taken, given - expected);
      for (const each of finished.splice(0)) await checkTrailer(source, each);
      yield* pieces.splice(0);
    }
  }
  await checkTrailer(source, member);
}

export function unpackedName(name: string): string {
  return name.replace(/\.gz(ip)?$/i, '');
}

function push(inflater: Gunzip, bytes: Uint8Array): void {
  try {
    inflater.push(bytes);
  } catch {
    throw damaged();
  }
}

async function checkTrailer(source: ByteSource, { crc, length, end }: Member): Promise<void> {
  const view = viewOf(await source.read(Math.max(0, end - TRAILER_BYTES), TRAILER_BYTES));
  const whole = view.byteLength === TRAILER_BYTES;
  if (!whole || view.getUint32(0, true) !== crc || view.getUint32(4, true) !== length % 2 ** 32)
    throw damaged();
}

function damaged(): IsofrontError {
  return corrupt('The gzip file is cut off or damaged');
}
