import type { Grid } from '../../core/grid/grid.ts';
import { joinBytes, viewOf } from '../bytes/byte-reader.ts';
import { corrupt } from '../points/point-reader.ts';
import { readScalar, SCALAR_BYTES, type ScalarType } from '../bytes/record-decoder.ts';

/** What reading a volume needs from its surroundings. */
export interface VolumeOptions {
  signal?: AbortSignal;
  /** Shown the grid before its values are allocated. Throw to refuse it. */
  checkGrid(grid: Grid): void;
  onProgress?(fraction: number): void;
}

/** The error for a file with fewer values than its header promises. */
export function tooFewValues(found: number, promised: number): Error {
  return corrupt(`The header promises ${promised} values, but the file is cut off after ${found}`);
}

/** Decodes the first `count` values of a stream of bytes. It reads to the end, where gzip has its checksum. */
export async function decodeValues(
  pieces: AsyncIterable<Uint8Array>,
  { type, littleEndian }: { type: ScalarType; littleEndian: boolean },
  count: number,
  options: VolumeOptions,
): Promise<Float32Array> {
  const width = SCALAR_BYTES[type];
  const values = new Float32Array(count);
  let filled = 0;
  let rest: Uint8Array = new Uint8Array();
  for await (const piece of pieces) {
    options.signal?.throwIfAborted();
    const bytes = rest.length > 0 ? joinBytes(rest, piece) : piece;
    const view = viewOf(bytes);
    const whole = Math.min(count - filled, Math.floor(bytes.length / width));
    for (let i = 0; i < whole; i++) values[filled + i] = readScalar(view, i * width, type, littleEndian);
    filled += whole;
    options.onProgress?.(filled / count);
    rest = filled < count ? bytes.slice(whole * width) : new Uint8Array();
  }
  if (filled < count) throw tooFewValues(filled, count);
  return values;
}
