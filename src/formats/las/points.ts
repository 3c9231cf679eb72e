import { viewOf } from '../bytes/byte-reader.ts';
import { POINT_FORMATS, type LasHeader } from './header.ts';
import type { RawBatch } from '../points/point-reader.ts';

/** How uncompressed LAS records are laid out and scaled. */
export type LasLayout = Pick<LasHeader, 'pointFormat' | 'recordLength' | 'scale' | 'offset'>;

/** Decodes whole, uncompressed records. The batch does not refer to `records`. */
export function decodeLasPoints(records: Uint8Array, layout: LasLayout, progress: number): RawBatch {
  const view = viewOf(records);
  const values = (3 * records.length) / layout.recordLength;
  const { colorAt } = POINT_FORMATS[layout.pointFormat];
  return {
    positions: decodePositions(view, values, layout),
    colors: colorAt === undefined ? undefined : decodeColors(view, values, colorAt, layout.recordLength),
    progress,
  };
}

function decodePositions(view: DataView, values: number, layout: LasLayout): Float64Array {
  const { recordLength } = layout;
  const [scaleX, scaleY, scaleZ] = layout.scale;
  const [offsetX, offsetY, offsetZ] = layout.offset;
  const positions = new Float64Array(values);
  for (let to = 0, at = 0; to < values; to += 3, at += recordLength) {
    positions[to] = view.getInt32(at, true) * scaleX + offsetX;
    positions[to + 1] = view.getInt32(at + 4, true) * scaleY + offsetY;
    positions[to + 2] = view.getInt32(at + 8, true) * scaleZ + offsetZ;
  }
  return positions;
}

function decodeColors(view: DataView, values: number, first: number, recordLength: number): Uint16Array {
  const colors = new Uint16Array(values);
  for (let to = 0, at = first; to < values; to += 3, at += recordLength) {
    colors[to] = view.getUint16(at, true);
    colors[to + 1] = view.getUint16(at + 2, true);
    colors[to + 2] = view.getUint16(at + 4, true);
  }
  return colors;
}
