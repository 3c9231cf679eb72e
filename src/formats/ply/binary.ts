import type { ByteSource } from '../../core/cloud.ts';
import { BLOCK_BYTES, ByteReader, viewOf } from '../bytes/byte-reader.ts';
import {
  PLY_SURPLUS_WARNING,
  plyCutOff,
  type PlyElement,
  type PlyHeader,
  type PlyProperty,
} from './header.ts';
import { BATCH_POINTS, corrupt, type Chunk, type Warn } from '../points/point-reader.ts';
import {
  decodeRecords,
  recordChunks,
  readScalar,
  SCALAR_BYTES,
  type RecordLayout,
} from '../bytes/record-decoder.ts';

/** Writers often end a binary body with a line end. */
const TOLERATED_SURPLUS = 2;

/** Records without their lists, and the offset in the file at which they end. */
interface Run {
  records: Uint8Array;
  end: number;
}

/** Streams the vertices of a binary PLY file. */
export async function* readBinaryPly(
  source: ByteSource,
  header: PlyHeader,
  warn: Warn,
): AsyncGenerator<Chunk> {
  const { elements, vertex, columns } = header;
  const littleEndian = header.encoding === 'binary_little_endian';
  const layout: RecordLayout = {
    bytes: scalarBytes(vertex.properties),
    littleEndian,
    fields: columns.map((column) => ({
      type: vertex.properties[column].type,
      offset: scalarBytes(vertex.properties.slice(0, column)),
    })),
  };
  let position = header.bodyStart;
  for (const element of elements.slice(0, elements.indexOf(vertex) + 1)) {
    const hasLists = element.properties.some(({ countType }) => countType);
    if (!hasLists) {
      const run = { start: position, count: element.count, bytes: scalarBytes(element.properties) };
      position += run.count * run.bytes;
      if (position > source.size) throw plyCutOff(element);
      if (element === vertex) yield* recordChunks(source, run, { encoding: 'records', settings: layout });
      continue;
    }
    for await (const { records, end } of stripLists(source, position, element, littleEndian)) {
      position = end;
      // Empty batches let the caller cancel while other elements are passed.
      yield decodeRecords(element === vertex ? records : records.subarray(0, 0), layout, end / source.size);
    }
  }
  if (elements.at(-1) === vertex && source.size - position > TOLERATED_SURPLUS) warn(PLY_SURPLUS_WARNING);
}

function scalarBytes(properties: PlyProperty[]): number {
  return properties.reduce((sum, { type, countType }) => sum + (countType ? 0 : SCALAR_BYTES[type]), 0);
}

function recordsInRun(recordBytes: number): number {
  return Math.min(BATCH_POINTS, Math.floor(BLOCK_BYTES / recordBytes));
}

async function* stripLists(
  source: ByteSource,
  start: number,
  element: PlyElement,
  littleEndian: boolean,
): AsyncGenerator<Run> {
  const { properties } = element;
  const bytes = scalarBytes(properties);
  const reader = new ByteReader(source, start);
  for (let left = element.count; left > 0;) {
    const view = viewOf(await reader.peek(BLOCK_BYTES));
    const most = Math.min(left, recordsInRun(bytes));
    const records = new Uint8Array(most * bytes);
    let [count, at] = [0, 0];
    for (; count < most; count++) {
      const next = copyScalars(view, at, properties, littleEndian, records, count * bytes);
      if (next > view.byteLength) break;
      at = next;
    }
    if (count === 0 && view.byteLength < BLOCK_BYTES) throw plyCutOff(element);
    if (count === 0) throw corrupt('A record of the PLY file claims to be longer than 4 MiB');
    reader.advance(at);
    left -= count;
    yield { records: records.subarray(0, count * bytes), end: reader.position };
  }
}

/** Copies one record without its lists. Returns where it ends, which is past `view` if it is incomplete. */
function copyScalars(
  view: DataView,
  at: number,
  properties: PlyProperty[],
  littleEndian: boolean,
  target: Uint8Array,
  to: number,
): number {
  for (const { type, countType } of properties) {
    const next = at + SCALAR_BYTES[countType ?? type];
    if (next > view.byteLength) return next;
    if (countType) {
      const length = readScalar(view, at, countType, littleEndian);
      if (!Number.isInteger(length) || length < 0)
        throw corrupt(`A list in the PLY file has the length ${length}`);
      at = next + length * SCALAR_BYTES[type];
    } else while (at < next) target[to++] = view.getUint8(at++);
  }
  return at;
}
