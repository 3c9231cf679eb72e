import type { ByteSource } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import type { Box } from '../core/grid/grid.ts';
import { latin1, viewOf } from '../formats/bytes/byte-reader.ts';
import type { ByteRange } from '../formats/bytes/sparse-source.ts';
import { copcChunkBoxes } from '../formats/las/copc.ts';
import { lasGeoreference } from '../formats/las/crs.ts';
import { heightScaleOf } from '../formats/points/units.ts';
import { scaleBoxHeights } from './survey/heights.ts';
import { readLasHeader } from '../formats/las/header.ts';
import { readChunkTable, TABLE_POINTER_BYTES } from '../formats/las/laz-chunks.ts';
import { parse } from './download-exchange.ts';
import { downloadRange, probeRange, type RemoteFile } from './download-range.ts';
import { remoteSource } from './download-source.ts';

/** As much of a COPC file as a box needs. */
export interface CopcPart {
  /** Of the whole file. */
  size: number;
  /** Sorted, with a gap between any two. */
  ranges: ByteRange[];
  /** The bytes of the ranges, end to end, all of one version of the file. Fails with code `network`. */
  pieces: AsyncIterable<Uint8Array>;
}

/** Enough for the header and the plain records of most files. */
const HEAD_BYTES = 4096;
/** Above this share of the chunks' bytes, one request for the whole file is the better deal. */
const MOST_WANTED = 0.9;

/**
 * Plans the download of a COPC file's header, records and index, and of the chunks that can have points in
 * `box`. Undefined where the whole file should be downloaded instead, which also reports what is wrong with it.
 */
export async function openCopcPart(
  url: string,
  box: Box,
  options: { signal?: AbortSignal } = {},
): Promise<CopcPart | undefined> {
  const { signal } = options;
  const address = parse(url);
  const giveUp = (error: unknown): undefined => {
    signal?.throwIfAborted();
    if (!(error instanceof IsofrontError)) throw error;
    return undefined;
  };
  // Even a request that fails outright may have failed only for its `Range` header.
  const found = await findCopc(address, signal).catch(giveUp);
  if (!found) return undefined;
  const { file, head } = found;
  const planned = await planRanges(remoteSource(file, head, signal), box).catch((error: unknown) => {
    if (error instanceof IsofrontError && error.code === 'network') throw error;
    return giveUp(error);
  });
  if (!planned) return undefined;
  const ranges = merged([[0, head.length], ...planned]);
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (const [offset, length] of ranges) yield* downloadRange(file, offset, length, signal);
  }
  return { size: file.size, ranges, pieces: { [Symbol.asyncIterator]: pieces } };
}

/** Undefined for a file that does not begin as COPC, or cannot safely be fetched in parts. */
async function findCopc(
  url: URL,
  signal: AbortSignal | undefined,
): Promise<{ file: RemoteFile; head: Uint8Array } | undefined> {
  const first = await probeRange(url, `0-${HEAD_BYTES - 1}`, HEAD_BYTES, signal);
  if (first?.bytes.length !== HEAD_BYTES) return undefined;
  const { bytes: head, etag, modified } = first;
  if (latin1(head.subarray(0, 4)) !== 'LASF' || latin1(head.subarray(377, 381)) !== 'copc') return undefined;
  let { size } = first;
  if (size === undefined) {
    // An open range's length is never hidden, and the extended records are a short way from the end.
    const start = Number(viewOf(head).getBigUint64(235, true));
    const rest = await probeRange(url, `${start}-`, 0, signal);
    if (rest?.length === undefined || rest.etag !== etag || rest.modified !== modified) return undefined;
    size = start + rest.length;
    // A server may cap its answers, so the end counts only if nothing follows it.
    const last = await probeRange(url, `${size - 1}-${size}`, 2, signal);
    if (last?.bytes.length !== 1) return undefined;
  }
  return { file: { url, size, etag, modified }, head };
}

/** Whatever the readers of the index read, and the wanted chunks. */
async function planRanges(remote: ByteSource, box: Box): Promise<ByteRange[] | undefined> {
  const ranges: ByteRange[] = [];
  const source: ByteSource = {
    ...remote,
    async read(offset: number, length: number): Promise<Uint8Array> {
      const bytes = await remote.read(offset, length);
      ranges.push([offset, bytes.length]);
      return bytes;
    },
  };
  const header = await readLasHeader(source);
  const { laszip } = header.records;
  const declared = lasGeoreference(header);
  if (!laszip || laszip.length < 16 || declared.geographic) return undefined;
  const boxes = await copcChunkBoxes(source, header);
  if (!boxes) return undefined;

  const heightScale = heightScaleOf(declared);
  const first = header.pointsStart + TABLE_POINTER_BYTES;
  let [at, wanted] = [first, 0];
  for (const { points, bytes } of await readChunkTable(source, header, viewOf(laszip).getUint32(12, true))) {
    if (points > 0) {
      const chunkBox = boxes.get(at);
      if (!chunkBox) return undefined;
      if (!areApart(scaleBoxHeights(chunkBox, heightScale), box)) {
        ranges.push([at, bytes]);
        wanted += bytes;
      }
    }
    at += bytes;
  }
  return wanted > MOST_WANTED * (at - first) ? undefined : ranges;
}

function areApart(a: Box, b: Box): boolean {
  return a.min.some((low, axis) => low > b.max[axis] || a.max[axis] < b.min[axis]);
}

function merged(ranges: ByteRange[]): ByteRange[] {
  const result: ByteRange[] = [];
  for (const [offset, length] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && offset <= last[0] + last[1]) last[1] = Math.max(last[1], offset + length - last[0]);
    else if (length > 0) result.push([offset, length]);
  }
  return result;
}
