import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { readBlocks, viewOf } from '../bytes/byte-reader.ts';
import { readNpyHeader, type NpyHeader } from './header.ts';
import {
  BATCH_POINTS,
  checkPointLimit,
  quoted,
  type PointReader,
  type RawBatch,
} from '../points/point-reader.ts';
import { decodeRecords, interleave, readScalar, SCALAR_BYTES } from '../bytes/record-decoder.ts';
import { areNormals, startsWithLabels } from '../text/leading-columns.ts';

/** x, y and z alone, with an intensity, or with a colour or a normal. */
const WIDTHS = [3, 4, 6];
const SAMPLE_ROWS = 200;

/** Opens an NPY array of N × 3, N × 4 or N × 6 numbers. */
export async function openNpy(source: ByteSource): Promise<PointReader> {
  const header = await readNpyHeader(source);
  const { shape } = header;
  if (shape.length !== 2 || !WIDTHS.includes(shape[1])) {
    const message =
      `The NPY array has the shape ${quoted(shape.join(' × '))}, but points need N × 3, N × 4 or N × 6. ` +
      'Save x, y and z alone, with one point in each row.';
    throw new IsofrontError('unsupported-format', message);
  }
  checkPointLimit(shape[0]);
  const table = shape[1] > 3 ? await sampleColumns(source, header) : [];
  if (startsWithLabels(table)) {
    const message =
      'The NPY array seems to start with a column of point numbers, indices or times. Save x, y and z alone, as N × 3.';
    throw new IsofrontError('ambiguous-input', message);
  }
  const used = areColors(table.slice(3)) ? 6 : 3;
  return { format: 'npy', isSequential: true, read: () => readRows(source, header, used) };
}

/** The first values of each column. */
async function sampleColumns(source: ByteSource, header: NpyHeader): Promise<number[][]> {
  const { type, littleEndian, fortranOrder, shape, bodyStart } = header;
  const size = SCALAR_BYTES[type];
  const rows = Math.min(shape[0], SAMPLE_ROWS);
  const [columnStep, rowStep] = fortranOrder ? [shape[0] * size, size] : [size, shape[1] * size];
  const table: number[][] = [];
  for (let column = 0; column < shape[1]; column++) {
    const view = viewOf(await source.read(bodyStart + column * columnStep, rows * rowStep));
    table.push(Array.from({ length: rows }, (_, row) => readScalar(view, row * rowStep, type, littleEndian)));
  }
  return table;
}

function areColors(triple: number[][]): boolean {
  if (triple.length < 3 || areNormals(triple)) return false;
  const values = triple.flat().filter(Number.isFinite);
  const full = values.every(Number.isInteger) ? 65_535 : 1;
  return values.every((value) => value >= 0 && value <= full);
}

async function* readRows(source: ByteSource, header: NpyHeader, used: number): AsyncGenerator<RawBatch> {
  const { type, littleEndian, fortranOrder, shape, bodyStart } = header;
  const size = SCALAR_BYTES[type];
  const fields = Array.from({ length: used }, (_, column) => ({ type, offset: column * size }));
  const layout = { bytes: (fortranOrder ? used : shape[1]) * size, littleEndian, fields };
  // In C order, the rows are one wide column.
  const widths = fortranOrder ? fields.map(() => size) : [layout.bytes];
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
