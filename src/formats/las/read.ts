import type { ByteSource } from '../../core/cloud.ts';
import { perAxis, type Box } from '../../core/grid/grid.ts';
import { recordChunks } from '../bytes/record-decoder.ts';
import { lasGeoreference } from './crs.ts';
import { readLasHeader, type LasHeader } from './header.ts';
import type { LasLayout } from './points.ts';
import {
  checkPointLimit,
  corrupt,
  counted,
  type PointReader,
  type Chunk,
  type ReadOptions,
  type Warn,
} from '../points/point-reader.ts';
import { readLazPoints } from './read-laz.ts';
import type { Georeference } from '../points/wkt.ts';

/** Opens LAS, LAZ or COPC, which share their header. */
export async function openLas(source: ByteSource, options: ReadOptions): Promise<PointReader> {
  const header = await readLasHeader(source);
  checkPointLimit(header.count);
  let georeference: Georeference | undefined;
  return {
    format: !header.compressed ? 'las' : header.records.copc ? 'copc' : 'laz',
    read: (warn: Warn) =>
      header.compressed ? readLazPoints(source, header, options) : readRecords(source, header, warn),
    claimed: { points: header.count, box: claimedBox(header) },
    describe(extent: Box, warn: Warn): Georeference {
      if (header.compressed) reviewBounds(header, extent, warn);
      return (georeference ??= lasGeoreference(header));
    },
  };
}

function readRecords(source: ByteSource, header: LasHeader, warn: Warn): Iterable<Chunk> {
  const { pointsStart: start, pointFormat, recordLength, scale, offset } = header;
  const settings: LasLayout = { pointFormat, recordLength, scale, offset };
  return recordChunks(
    source,
    { start, count: recordsToRead(header, warn), bytes: recordLength },
    { encoding: 'las', settings },
  );
}

/** The header's bounds, on the lattice of the points and by their arithmetic, so that right ones are equal to the bit. */
function claimedBox({ claimedBounds, scale, offset, count }: LasHeader): Box | undefined {
  const [min, max] = [claimedBounds.min, claimedBounds.max].map((corner) =>
    perAxis((axis) => Math.round((corner[axis] - offset[axis]) / scale[axis]) * scale[axis] + offset[axis]),
  );
  const sides = perAxis((axis) => max[axis] - min[axis]);
  return count > 0 && sides.every((side) => side >= 0 && side < Infinity) && Math.max(...sides) > 0
    ? { min, max }
    : undefined;
}

function recordsToRead({ count, pointsStart, pointsEnd, recordLength }: LasHeader, warn: Warn): number {
  const present = Math.floor((pointsEnd - pointsStart) / recordLength);
  const promise = `The LAS header promises ${counted(count, 'point')}`;
  if (present === 0 && count > 0) throw corrupt(`${promise}, but the file is cut off before the first`);
  if (present < count) warn(`${promise}, but the file is cut off: read ${counted(present, 'whole record')}.`);
  // What follows the promised points may be padding or a vendor's data, so it is never decoded.
  if (present > count)
    warn(
      `${promise}, but the file has room for ${counted(present, 'point')}; the rest was not read. ` +
        'If points are missing, mend the count with "lasinfo -repair_counters".',
    );
  return Math.min(count, present);
}

/** LAZ has no checksum and damaged bytes decode to wild points, so the header's box is the only witness. */
function reviewBounds({ claimedBounds: claimed, scale }: LasHeader, extent: Box, warn: Warn): void {
  if ([...claimed.min, ...claimed.max].every((value) => value === 0)) return;
  const strays = scale.some((step, axis) => {
    const excess = Math.max(claimed.min[axis] - extent.min[axis], extent.max[axis] - claimed.max[axis]);
    return excess > 2 * Math.abs(step);
  });
  if (strays)
    warn(
      'Some points lie outside the bounds in the LAZ header: either the header is out of date or the ' +
        'compressed data is damaged. If you see stray points, copy or download the file again.',
    );
}
