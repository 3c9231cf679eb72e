import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';

/** A run of a file's bytes. */
export type ByteRange = [offset: number, length: number];

/**
 * A file of `size` bytes of which only `ranges` are at hand, end to end in `stored`. They must be sorted, with
 * a gap between any two. A read that touches a gap fails with code `invalid-argument`.
 */
export function sparseSource(
  name: string,
  size: number,
  ranges: readonly Readonly<ByteRange>[],
  stored: ByteSource,
): ByteSource {
  const starts = [0];
  for (const [, length] of ranges) starts.push(starts.at(-1)! + length);
  return {
    name,
    size,
    async read(offset: number, length: number): Promise<Uint8Array> {
      const end = Math.min(size, offset + length);
      if (end <= offset) return new Uint8Array();
      let [low, high] = [0, ranges.length];
      while (high - low > 1) {
        const middle = (low + high) >>> 1;
        if (ranges[middle][0] <= offset) low = middle;
        else high = middle;
      }
      const [first, held] = ranges.at(low) ?? [0, 0];
      if (offset < first || end > first + held) {
        const message =
          `Only a part of ${name || 'the file'} was downloaded, and more of it is needed. ` +
          'Submit its URL again.';
        throw new IsofrontError('invalid-argument', message);
      }
      return await stored.read(starts[low] + offset - first, end - offset);
    },
  };
}
