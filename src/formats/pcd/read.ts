import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { BLOCK_BYTES, readBlocks, viewOf } from '../bytes/byte-reader.ts';
import { LzfReader } from './lzf-reader.ts';
import { readAsciiPcd } from './ascii.ts';
import { bytesOf, pcdCutOff, readPcdHeader, type PcdField, type PcdHeader } from './header.ts';
import {
  BATCH_POINTS,
  corrupt,
  quoted,
  type PointReader,
  type RawBatch,
  type Warn,
} from '../points/point-reader.ts';
import { decodeRecords, interleave, type RecordField, type RecordLayout } from '../bytes/record-decoder.ts';

const BODY_READERS = new Map([
  ['ascii', readAsciiPcd],
  ['binary', readRecords],
  ['binary_compressed', readColumns],
]);

/** Opens a PCD file. Its VIEWPOINT says where the sensor stood, and does not move the points. */
export async function openPcd(source: ByteSource): Promise<PointReader> {
  const header = await readPcdHeader(source);
  const readBody = BODY_READERS.get(header.encoding);
  if (readBody)
    return { format: 'pcd', isSequential: true, read: (warn: Warn) => readBody(source, header, warn) };
  const message = `PCD with DATA ${quoted(header.encoding)} is not supported. Save it as ascii, binary or binary_compressed.`;
  throw new IsofrontError('unsupported-format', message);
}

async function* readRecords(source: ByteSource, header: PcdHeader): AsyncGenerator<RawBatch> {
  const { points, fields, used, bodyStart } = header;
  const layout = recordLayout(fields, used);
  const end = bodyStart + points * layout.bytes;
  if (end > source.size) throw pcdCutOff(header);
  let done = 0;
  for await (const records of readBlocks(source, bodyStart, end, batchPoints(layout) * layout.bytes)) {
    done += records.length / layout.bytes;
    yield decodeRecords(records, layout, done / points);
  }
}

/** One LZF stream holds all values of one field, then all of the next. Each used field gets its own reader. */
async function* readColumns(source: ByteSource, header: PcdHeader): AsyncGenerator<RawBatch> {
  const { points, fields, used, bodyStart } = header;
  if (points === 0) return;
  const sizes = viewOf(await source.read(bodyStart, 8));
  const end = sizes.byteLength < 8 ? Infinity : bodyStart + 8 + sizes.getUint32(0, true);
  if (end > source.size) throw pcdCutOff(header);
  // PCL leaves padding out of the stream; other writers keep it.
  const stored = [fields, fields.filter(({ name }) => name !== '_')].find(
    (each) => points * bytesOf(each) === sizes.getUint32(4, true),
  );
  if (!stored)
    throw corrupt('The compressed data of the PCD file is not of the size that its header promises');

  const stream: ByteSource = { name: source.name, size: end, read: (at, length) => source.read(at, length) };
  const readers = used.map(() => new LzfReader(stream, bodyStart + 8));
  const layout = recordLayout(used, used);
  for (const [i, field] of used.entries()) {
    // Empty batches let the caller cancel on the way to a column.
    for (let left = points * offsetOf(field, stored); left > 0; left -= BLOCK_BYTES) {
      await readers[i].pass(Math.min(left, BLOCK_BYTES));
      yield { positions: new Float64Array(0), progress: 0 };
    }
  }
  const widths = used.map(({ bytes }) => bytes);
  for (let done = 0; done < points;) {
    const count = Math.min(points - done, batchPoints(layout));
    const columns = widths.map((width) => new Uint8Array(count * width));
    for (const [i, column] of columns.entries()) await readers[i].pass(column.length, column);
    done += count;
    yield decodeRecords(interleave(columns, widths), layout, done / points);
  }
}

function recordLayout(fields: PcdField[], used: PcdField[]): RecordLayout {
  const places = used.flatMap((field, i): RecordField[] => {
    const offset = offsetOf(field, fields);
    if (i < 3 || used.length > 4) return [{ type: field.type, offset }];
    return [2, 1, 0].map((byte) => ({ type: 'u8', offset: offset + byte }));
  });
  return { bytes: bytesOf(fields), littleEndian: true, fields: places };
}

function offsetOf(field: PcdField, fields: PcdField[]): number {
  return bytesOf(fields.slice(0, fields.indexOf(field)));
}

function batchPoints({ bytes }: RecordLayout): number {
  return Math.min(BATCH_POINTS, Math.floor(BLOCK_BYTES / bytes));
}
