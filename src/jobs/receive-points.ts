import type { PointInput } from '../core/cloud.ts';
import type { SentPoints } from '../core/protocol.ts';
import { blobSource, bytesSource } from '../formats/byte-source.ts';

/** Points from the page, ready for the readers. */
export function receivePoints(points: SentPoints<Blob>): PointInput {
  if ('file' in points) return { type: 'file', bytes: blobSource(points.file) };
  const { positions, colors } = points;
  return {
    type: 'arrays',
    positions: bytesSource(new Uint8Array(positions.buffer)),
    precision: positions instanceof Float32Array ? 32 : 64,
    colors: colors && bytesSource(colors),
  };
}
