import type { PointInput } from '../core/cloud.ts';
import type { LocalPoints } from '../core/job/protocol.ts';
import { blobSource, bytesSource } from '../formats/bytes/byte-source.ts';
import { download, fileNameOf } from './download.ts';

/** Points from the page, ready for the readers. */
export function receivePoints(points: LocalPoints<Blob>): PointInput {
  if ('file' in points) return { type: 'file', bytes: blobSource(points.file) };
  const { positions, colors } = points;
  return {
    type: 'arrays',
    positions: bytesSource(new Uint8Array(positions.buffer)),
    precision: positions instanceof Float32Array ? 32 : 64,
    colors: colors && bytesSource(colors),
  };
}

/** The same for points that are not stored: a URL is downloaded to the browser's blob store. */
export async function fetchPoints(points: LocalPoints<Blob> | { url: string }): Promise<PointInput> {
  if (!('url' in points)) return receivePoints(points);
  const pieces: Blob[] = [];
  for await (const piece of download(points.url, {}))
    pieces.push(new Blob([piece as Uint8Array<ArrayBuffer>]));
  return { type: 'file', bytes: blobSource(new Blob(pieces), fileNameOf(points.url)) };
}
