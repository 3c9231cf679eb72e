import type { Vec3 } from '../../src/core/grid/grid.ts';

/** A variable-length record. */
export interface LasRecord {
  user: string;
  id: number;
  data: Uint8Array;
}

/** A LAS file to build. Points are the stored integers. */
export interface LasSpec {
  points: Vec3[];
  colors?: Vec3[];
  classes?: number[];
  withheld?: number[];
  minor?: number;
  format?: number;
  extraBytes?: number;
  scale?: Vec3;
  offset?: Vec3;
  /** The count in the header, if it is to be false. */
  count?: number;
  /** Highest x, lowest x, highest y and so on. Zero by default. */
  bounds?: number[];
  records?: LasRecord[];
  extendedRecords?: LasRecord[];
}

const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const COLOR_AT: Partial<Record<number, number>> = { 2: 20, 3: 28, 5: 28, 7: 30, 8: 30, 10: 30 };

/** The uncompressed point records. Extra bytes are not zero, so that reading them shows. */
export function lasRecords({
  points,
  colors,
  classes,
  withheld,
  format = 0,
  extraBytes = 0,
}: LasSpec): Buffer[] {
  return points.map((point, index) => {
    const record = Buffer.alloc(RECORD_BYTES[format] + extraBytes).fill(0xab, RECORD_BYTES[format]);
    point.forEach((value, axis) => record.writeInt32LE(value, 4 * axis));
    record[format > 5 ? 16 : 15] = classes?.[index] ?? 0;
    if (withheld?.includes(index)) record[15] |= format > 5 ? 4 : 128;
    const colorAt = COLOR_AT[format];
    if (colorAt) colors?.[index].forEach((value, i) => record.writeUInt16LE(value, colorAt + 2 * i));
    return record;
  });
}

/** Builds a LAS file, or a LAZ file if `compress` makes its body, given the body's offset. */
export function lasFile(spec: LasSpec, compress?: (start: number) => Buffer): Buffer {
  const { format = 0, minor = format > 5 ? 4 : 2, records = [], extendedRecords = [] } = spec;
  const { scale = [1, 1, 1], offset = [0, 0, 0], bounds = [], count = spec.points.length } = spec;
  const header = Buffer.alloc([227, 227, 227, 235, 375, 393][minor] ?? 375);
  const before = Buffer.concat(records.map((record) => encodeRecord(record, 54)));
  const start = header.length + before.length;
  const body = compress?.(start) ?? Buffer.concat(lasRecords(spec));
  header.write('LASF');
  header.writeUInt16LE(format > 5 ? 16 : 0, 6);
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(start, 96);
  header.writeUInt32LE(records.length, 100);
  header[104] = format | (compress ? 0x80 : 0);
  header.writeUInt16LE(RECORD_BYTES[format] + (spec.extraBytes ?? 0), 105);
  [...scale, ...offset, ...bounds].forEach((value, i) => header.writeDoubleLE(value, 131 + 8 * i));
  if (minor >= 4) {
    header.writeBigUInt64LE(BigInt(start + body.length), 235);
    header.writeUInt32LE(extendedRecords.length, 243);
    header.writeBigUInt64LE(BigInt(count), 247);
  } else header.writeUInt32LE(count, 107);
  return Buffer.concat([header, before, body, ...extendedRecords.map((record) => encodeRecord(record, 60))]);
}

/** 16-bit little-endian words. */
export function words(values: number[]): Uint8Array {
  return new Uint8Array(Uint16Array.from(values).buffer);
}

/** A GeoTIFF key directory with these codes. */
export function geoKeysRecord(keys: Record<number, number>): LasRecord {
  const entries = Object.entries(keys).flatMap(([key, value]) => [Number(key), 0, 1, value]);
  return { user: 'LASF_Projection', id: 34735, data: words([1, 1, 0, entries.length / 4, ...entries]) };
}

/** A CRS as WKT. */
export function wktRecord(wkt: string): LasRecord {
  return { user: 'LASF_Projection', id: 2112, data: Buffer.from(`${wkt}\0`) };
}

function encodeRecord({ user, id, data }: LasRecord, headBytes: number): Buffer {
  const head = Buffer.alloc(headBytes);
  head.write(user, 2);
  head.writeUInt16LE(id, 18);
  head.writeUInt16LE(data.length, 20);
  return Buffer.concat([head, data]);
}
