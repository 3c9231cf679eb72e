import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { latin1, viewOf } from '../bytes/byte-reader.ts';
import { corrupt } from '../points/point-reader.ts';

/** For point formats 0 to 10: the least length of a record, and where its colour starts. */
export const POINT_FORMATS: readonly { length: number; colorAt?: number }[] = [
  { length: 20 },
  { length: 28 },
  { length: 26, colorAt: 20 },
  { length: 34, colorAt: 28 },
  { length: 57 },
  { length: 63, colorAt: 28 },
  { length: 30 },
  { length: 36, colorAt: 30 },
  { length: 38, colorAt: 30 },
  { length: 59 },
  { length: 67, colorAt: 30 },
];

/** The public header block of a LAS or LAZ file (ASPRS LAS 1.4 R15). LAS 1.5 only adds times at its end. */
export interface LasHeader {
  pointFormat: number;
  recordLength: number;
  compressed: boolean;
  /** The number of points that the header promises. */
  count: number;
  pointsStart: number;
  /** Where waveforms, extended records or the file's end follow the points. */
  pointsEnd: number;
  scale: Vec3;
  offset: Vec3;
  /** Often wrong. */
  claimedBounds: Box;
  /** Whether the WKT record, not the GeoTIFF keys, is the authority on the CRS. */
  prefersWkt: boolean;
  /** The contents of the variable-length records that we use, plain or extended. */
  records: Partial<Record<RecordName, Uint8Array>>;
}

const RECORD_IDS = {
  laszip: 'laszip encoded/22204',
  copc: 'copc/1',
  wkt: 'LASF_Projection/2112',
  liblasWkt: 'liblas/2112',
  geoKeys: 'LASF_Projection/34735',
  geoDoubles: 'LASF_Projection/34736',
};
type RecordName = keyof typeof RECORD_IDS;

const HEADER_BYTES = { v10: 227, v13: 235, v14: 375 };
const MAX_RECORDS = 4096;
const MAX_RECORD_BYTES = 1 << 20;

/** Reads and checks the header and the variable-length records. */
export async function readLasHeader(source: ByteSource): Promise<LasHeader> {
  const bytes = await source.read(0, HEADER_BYTES.v14);
  if (bytes.length < HEADER_BYTES.v10) throw corrupt('The LAS file is cut off inside its header');
  const view = viewOf(bytes);
  const [major, minor] = bytes.subarray(24, 26);
  if (major !== 1 || minor > 5) throw unsupportedLas(`LAS version ${major}.${minor}`);
  const headerBytes = view.getUint16(94, true);
  const pointsStart = view.getUint32(96, true);
  if (headerBytes < HEADER_BYTES.v10 || pointsStart < headerBytes)
    throw corrupt('The LAS header puts the points inside itself');
  if (pointsStart > source.size) throw corrupt('The LAS file is cut off before its first point');

  const uint64 = (at: number): number => Number(view.getBigUint64(at, true));
  const vector = (at: number, step: number): Vec3 => perAxis((i) => view.getFloat64(at + i * step, true));
  const isV14 = minor >= 4 && headerBytes >= HEADER_BYTES.v14;
  const encoding = view.getUint16(6, true);
  const hasWaveforms = minor >= 3 && headerBytes >= HEADER_BYTES.v13 && (encoding & 2) !== 0;
  const extendedCount = isV14 ? view.getUint32(243, true) : 0;
  const extendedStart = extendedCount > 0 ? uint64(235) : 0;
  const sections = [hasWaveforms ? uint64(227) : 0, extendedStart].filter((at) => at >= pointsStart);

  const header: LasHeader = {
    // LASzip marks its files with the two high bits of the format.
    pointFormat: bytes[104] & 0x3f,
    compressed: bytes[104] > 0x3f,
    recordLength: view.getUint16(105, true),
    count: (isV14 && uint64(247)) || view.getUint32(107, true),
    pointsStart,
    pointsEnd: Math.min(source.size, ...sections),
    scale: vector(131, 8),
    offset: vector(155, 8),
    claimedBounds: { min: vector(187, 16), max: vector(179, 16) },
    prefersWkt: (encoding & 16) !== 0,
    records: {},
  };
  checkPointLayout(header);
  const plain = { start: headerBytes, end: pointsStart, count: view.getUint32(100, true), extended: false };
  header.records = await readRecords(source, plain);
  if (extendedStart >= pointsStart) {
    const extended = { start: extendedStart, end: source.size, count: extendedCount, extended: true };
    Object.assign(header.records, await readRecords(source, extended));
  }
  return header;
}

/** The error for a kind of LAS or LAZ that is not read. `what` starts the sentence. */
export function unsupportedLas(what: string): IsofrontError {
  const message =
    `${what} is not supported. Convert the file to uncompressed LAS 1.0 to 1.5, ` +
    'for example with "laszip -i scan.laz -o scan.las" or "pdal translate scan.laz scan.las".';
  return new IsofrontError('unsupported-format', message);
}

function checkPointLayout({ pointFormat, recordLength, scale, offset }: LasHeader): void {
  if (pointFormat >= POINT_FORMATS.length) throw unsupportedLas(`LAS point format ${pointFormat}`);
  const { length } = POINT_FORMATS[pointFormat];
  if (recordLength < length)
    throw corrupt(`LAS point format ${pointFormat} needs ${length} bytes, but records have ${recordLength}`);
  if (scale.includes(0) || ![...scale, ...offset].every(Number.isFinite))
    throw corrupt(
      `The LAS header has an unusable scale (${scale.join(', ')}) or offset (${offset.join(', ')})`,
    );
}

interface RecordList {
  start: number;
  end: number;
  count: number;
  extended: boolean;
}

/** Stops at a record that overruns the list: writers miscount, and the points do not depend on it. */
async function readRecords(source: ByteSource, list: RecordList): Promise<LasHeader['records']> {
  const records: LasHeader['records'] = {};
  const headBytes = list.extended ? 60 : 54;
  let at = list.start;
  for (let i = 0; i < Math.min(list.count, MAX_RECORDS) && at + headBytes <= list.end; i++) {
    const head = await source.read(at, headBytes);
    const view = viewOf(head);
    const length = list.extended ? Number(view.getBigUint64(20, true)) : view.getUint16(20, true);
    at += headBytes;
    if (at + length > list.end) break;
    const id = `${latin1(head.subarray(2, 18)).split('\0')[0].trim()}/${view.getUint16(18, true)}`;
    const name = (Object.keys(RECORD_IDS) as RecordName[]).find((key) => RECORD_IDS[key] === id);
    if (name && length <= MAX_RECORD_BYTES) records[name] = await source.read(at, length);
    at += length;
  }
  return records;
}
