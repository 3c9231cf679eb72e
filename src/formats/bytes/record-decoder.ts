import type { ByteSource } from '../../core/cloud.ts';
import { SPARE_BYTES } from '../../core/spare-buffers.ts';
import { readSpare, viewOf } from './byte-reader.ts';
import type { PackedChunk, RawBatch, RawColors } from '../points/point-reader.ts';

/** The bytes in each kind of number. */
export const SCALAR_BYTES = {
  i8: 1,
  u8: 1,
  i16: 2,
  u16: 2,
  i32: 4,
  u32: 4,
  i64: 8,
  u64: 8,
  f16: 2,
  f32: 4,
  f64: 8,
};
export type ScalarType = keyof typeof SCALAR_BYTES;

/** A number in a record, `offset` bytes from its start. */
export interface RecordField {
  type: ScalarType;
  offset: number;
}

/** Binary records of one length. */
export interface RecordLayout {
  bytes: number;
  littleEndian: boolean;
  /** x, y and z, then red, green and blue if there are any. */
  fields: RecordField[];
}

/** Reads one number. */
export function readScalar(view: DataView, at: number, type: ScalarType, littleEndian: boolean): number {
  switch (type) {
    case 'f32':
      return view.getFloat32(at, littleEndian);
    case 'f64':
      return view.getFloat64(at, littleEndian);
    case 'u8':
      return view.getUint8(at);
    case 'i8':
      return view.getInt8(at);
    case 'u16':
      return view.getUint16(at, littleEndian);
    case 'i16':
      return view.getInt16(at, littleEndian);
    case 'u32':
      return view.getUint32(at, littleEndian);
    case 'i32':
      return view.getInt32(at, littleEndian);
    case 'u64':
      return Number(view.getBigUint64(at, littleEndian));
    case 'i64':
      return Number(view.getBigInt64(at, littleEndian));
    case 'f16':
      return halfFloat(view.getUint16(at, littleEndian));
  }
}

function halfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
}

/** Makes records of equally many values from each column. `widths` are the bytes in a value of each. */
export function interleave(columns: Uint8Array[], widths: number[]): Uint8Array {
  if (columns.length === 1) return columns[0];
  const bytes = widths.reduce((sum, width) => sum + width);
  const records = new Uint8Array((columns[0].length / widths[0]) * bytes);
  let offset = 0;
  columns.forEach((column, i) => {
    const width = widths[i];
    for (let from = 0, to = offset; from < column.length; from += width, to += bytes)
      for (let byte = 0; byte < width; byte++) records[to + byte] = column[from + byte];
    offset += width;
  });
  return records;
}

/** The array for colours stored as `type`. Bytes declared as signed wrap round to what their writer meant. */
export function colorArrayFor(type: ScalarType): new (length: number) => RawColors {
  if (type.startsWith('f')) return Float32Array;
  return SCALAR_BYTES[type] === 1 ? Uint8Array : Uint16Array;
}

/** Decodes whole records. The batch does not refer to `records`. */
export function decodeRecords(records: Uint8Array, layout: RecordLayout, progress: number): RawBatch {
  const { bytes, littleEndian, fields } = layout;
  const view = viewOf(records);
  const values = (3 * records.length) / bytes;
  const positions = new Float64Array(values);
  const colors = fields.length > 3 ? new (colorArrayFor(fields[3].type))(values) : undefined;
  fields.forEach(({ type, offset }, i) => {
    const target = colors && i >= 3 ? colors : positions;
    for (let to = i % 3, at = offset; to < values; to += 3, at += bytes)
      target[to] = readScalar(view, at, type, littleEndian);
  });
  return { positions, colors, progress };
}

/** The most records in a chunk. */
const CHUNK_RECORDS = 65_536;

/** The chunks of `count` records of `bytes` each, from offset `start`. */
export function* recordChunks(
  source: ByteSource,
  { start, count, bytes }: { start: number; count: number; bytes: number },
  decoder: Pick<PackedChunk, 'encoding' | 'settings'>,
): Generator<PackedChunk> {
  const most = Math.max(1, Math.min(CHUNK_RECORDS, Math.floor(SPARE_BYTES / bytes)));
  for (let first = 0; first < count; first += most) {
    const records = Math.min(most, count - first);
    yield {
      ...decoder,
      load: () => readSpare(source, start + first * bytes, records * bytes),
      progress: (first + records) / count,
    };
  }
}
