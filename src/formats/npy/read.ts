import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { readBlocks } from '../bytes/byte-reader.ts';
import { readNpyHeader, type NpyHeader } from './header.ts';
import {
  BATCH_POINTS,
  checkPointLimit,
  quoted,
  type PointReader,
  type RawBatch,
} from '../points/point-reader.ts';
import { decodeRecords, interleave, SCALAR_BYTES } from '../bytes/record-decoder.ts';

/** Opens an NPY array of N × 3 numbers. */
export async function openNpy(source: ByteSource): Promise<PointReader> {
  const header = await readNpyHeader(source);
  const { shape } = header;
  if (shape.length !== 2 || shape[1] !== 3) {
    const message =
      `The NPY array has the shape ${quoted(shape.join(' × '))}, but points need N × 3. ` +
      'Save x, y and z alone, with one point in each row.';
    throw new IsofrontError('unsupported-format', message);
  }
  checkPointLimit(shape[0]);
  return { format: 'npy', isSequential: true, read: () => readRows(source, header) };
}

async function* readRows(source: ByteSource, header: NpyHeader): AsyncGenerator<RawBatch> {
  const { type, littleEndian, fortranOrder, shape, bodyStart } = header;
  const size = SCALAR_BYTES[type];
  const fields = [0, 1, 2].map((axis) => ({ type, offset: axis * size }));
  const layout = { bytes: 3 * size, littleEndian, fields };
  // In C order, the rows are one wide column.
  const widths = fortranOrder ? [size, size, size] : [3 * size];
  const columns = widths.map((width, i) => {
    const start = bodyStart + i * width * shape[0];
    return readBlocks(source, start, start + width * shape[0], width * BATCH_POINTS);
  });
  for (let done = 0; done < shape[0];) {
    const blocks: Uint8Array[] = [];
    for (const column of columns) blocks.push((await column.next()).value as Uint8Array);
    done += blocks[0].length / widths[0];
    yield decodeRecords(interleave(blocks, widths), layout, done / shape[0]);
  }
}
