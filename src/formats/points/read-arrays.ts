import type { PointInput } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { readBlocks } from '../bytes/byte-reader.ts';
import { BATCH_POINTS, counted, type PointReader, type RawBatch } from './point-reader.ts';

type ArraysInput = Extract<PointInput, { type: 'arrays' }>;

/** Reads a caller's arrays. Aligned float64 positions are viewed, not copied. */
export function openArrays({ positions, precision, colors }: ArraysInput): PointReader {
  const pointBytes = (3 * precision) / 8;
  const count = positions.size / pointBytes;
  if (!Number.isInteger(count)) {
    const message = 'positions must hold x, y and z for each point, but its length is no multiple of 3.';
    throw new IsofrontError('invalid-argument', message);
  }
  if (colors && colors.size !== 3 * count) {
    const message =
      'colors must hold red, green and blue for each point: ' +
      `${counted(3 * count, 'value')}, not ${counted(colors.size, 'value')}.`;
    throw new IsofrontError('invalid-argument', message);
  }
  return {
    format: 'arrays',
    async *read(): AsyncGenerator<RawBatch> {
      let done = 0;
      for await (const block of readBlocks(positions, 0, positions.size, BATCH_POINTS * pointBytes)) {
        const points = block.length / pointBytes;
        const rgb = await colors?.read(3 * done, 3 * points);
        done += points;
        yield { positions: toFloat64(block, precision), colors: rgb, progress: done / count };
      }
    },
  };
}

function toFloat64(block: Uint8Array, precision: 32 | 64): Float64Array {
  const width = precision / 8;
  const { buffer, byteOffset, length } = block.byteOffset % width === 0 ? block : new Uint8Array(block);
  return precision === 64
    ? new Float64Array(buffer, byteOffset, length / width)
    : new Float64Array(new Float32Array(buffer, byteOffset, length / width));
}
