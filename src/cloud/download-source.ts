import type { ByteSource } from '../core/cloud.ts';
import { downloadRange, type RemoteFile } from './download-range.ts';

/** Records and pages lie side by side, so a read of one fetches its whole block. */
const BLOCK_BYTES = 1 << 15;
/** A shorter read is of a lone value, whose neighbours are of no use. */
const LEAST_RECORD_BYTES = 32;
const KEPT_FETCHES = 64;

/** Reads the index of a remote file by `Range`. `head` is the file's first bytes, which are at hand. */
export function remoteSource(
  file: RemoteFile,
  head: Uint8Array,
  signal: AbortSignal | undefined,
): ByteSource {
  const kept = [{ start: 0, bytes: head }];
  return {
    name: '',
    size: file.size,
    async read(offset: number, length: number): Promise<Uint8Array> {
      const end = Math.min(file.size, offset + length);
      if (end <= offset) return new Uint8Array();
      let run = kept.find(({ start, bytes }) => start <= offset && end <= start + bytes.length);
      if (!run) {
        const block = length < LEAST_RECORD_BYTES ? 1 : BLOCK_BYTES;
        const start = Math.floor(offset / block) * block;
        const bytes = new Uint8Array(Math.min(file.size, Math.ceil(end / block) * block) - start);
        let filled = 0;
        for await (const piece of downloadRange(file, start, bytes.length, signal)) {
          bytes.set(piece, filled);
          filled += piece.length;
        }
        run = { start, bytes };
        if (kept.push(run) > KEPT_FETCHES) kept.shift();
      }
      return run.bytes.subarray(offset - run.start, end - run.start);
    },
  };
}
