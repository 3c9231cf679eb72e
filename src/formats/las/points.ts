import { SPARE_BYTES, takeBuffer } from '../../core/spare-buffers.ts';
import { viewOf } from '../bytes/byte-reader.ts';
import type { PointRun } from '../points/point-reader.ts';
import { POINT_FORMATS, type LasHeader } from './header.ts';

/** How uncompressed LAS records are laid out and scaled. */
export type LasLayout = Pick<LasHeader, 'pointFormat' | 'recordLength' | 'scale' | 'offset'>;

/** Formats from this one on have a whole byte for the class. Those before share one with three flags. */
export const FIRST_LAYERED_FORMAT = 6;

/** The byte of a record that has the withheld flag. */
const FLAGS_AT = 15;

/** A decoded point's position, colour and class. */
const POINT_BYTES = 24 + 6 + 1;

/** The most points in a run: they fill a spare buffer. */
export const RUN_POINTS = 65_536;

/** Decodes whole, uncompressed records. The run does not refer to `records`. */
export function decodeLasPoints(records: Uint8Array, layout: LasLayout): PointRun {
  const view = viewOf(records);
  const { pointFormat, recordLength } = layout;
  const count = records.length / recordLength;
  const { colorAt } = POINT_FORMATS[pointFormat];
  const bytes = POINT_BYTES * count;
  const buffer = bytes > SPARE_BYTES / 16 ? takeBuffer(bytes) : new ArrayBuffer(bytes);
  const classes = new Uint8Array(buffer, 30 * count, count);
  const [classAt, mask] = pointFormat >= FIRST_LAYERED_FORMAT ? [16, 255] : [15, 31];
  const withheldFlag = pointFormat >= FIRST_LAYERED_FORMAT ? 4 : 128;
  const withheld: number[] = [];
  for (let point = 0; point < count; point++) {
    classes[point] = records[point * recordLength + classAt] & mask;
    if (records[point * recordLength + FLAGS_AT] & withheldFlag) withheld.push(point);
  }
  return {
    positions: decodePositions(view, new Float64Array(buffer, 0, 3 * count), layout),
    colors:
      colorAt === undefined
        ? undefined
        : decodeColors(view, new Uint16Array(buffer, 24 * count, 3 * count), colorAt, recordLength),
    classes,
    withheld,
  };
}

function decodePositions(view: DataView, positions: Float64Array, layout: LasLayout): Float64Array {
  const { recordLength } = layout;
  const [scaleX, scaleY, scaleZ] = layout.scale;
  const [offsetX, offsetY, offsetZ] = layout.offset;
  for (let to = 0, at = 0; to < positions.length; to += 3, at += recordLength) {
    positions[to] = view.getInt32(at, true) * scaleX + offsetX;
    positions[to + 1] = view.getInt32(at + 4, true) * scaleY + offsetY;
    positions[to + 2] = view.getInt32(at + 8, true) * scaleZ + offsetZ;
  }
  return positions;
}

function decodeColors(view: DataView, colors: Uint16Array, first: number, recordLength: number): Uint16Array {
  for (let to = 0, at = first; to < colors.length; to += 3, at += recordLength) {
    colors[to] = view.getUint16(at, true);
    colors[to + 1] = view.getUint16(at + 2, true);
    colors[to + 2] = view.getUint16(at + 4, true);
  }
  return colors;
}
