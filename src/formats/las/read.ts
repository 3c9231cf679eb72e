import type { ByteSource } from '../../core/cloud.ts';
import type { Box } from '../../core/grid/grid.ts';
import { BLOCK_BYTES, readBlocks } from '../bytes/byte-reader.ts';
import { lasGeoreference } from './crs.ts';
import { readLasHeader, type LasHeader } from './header.ts';
import { decodeLasPoints } from './points.ts';
import {
  BATCH_POINTS,
  checkPointLimit,
  corrupt,
  counted,
  type PointReader,
  type RawBatch,
  type ReadOptions,
  type Warn,
} from '../points/point-reader.ts';
import { readLazPoints } from './read-laz.ts';
import type { Georeference } from '../points/wkt.ts';

/** Opens LAS, LAZ or COPC, which share their header. */
export async function openLas(source: ByteSource, options: ReadOptions): Promise<PointReader> {
  const header = await readLasHeader(source);
  checkPointLimit(header.count);
  return {
    format: !header.compressed ? 'las' : header.records.copc ? 'copc' : 'laz',
    read: (warn: Warn) =>
      header.compressed ? readLazPoints(source, header, options) : readRecords(source, header, warn),
    describe(extent: Box, warn: Warn): Georeference {
      if (header.compressed) reviewBounds(header, extent, warn);
      return reviewUnits(lasGeoreference(header), warn);
    },
  };
}

async function* readRecords(source: ByteSource, header: LasHeader, warn: Warn): AsyncGenerator<RawBatch> {
  const { pointsStart, recordLength } = header;
  const count = recordsToRead(header, warn);
  const blockBytes = Math.min(BATCH_POINTS, Math.floor(BLOCK_BYTES / recordLength)) * recordLength;
  let done = 0;
  for await (const block of readBlocks(source, pointsStart, pointsStart + count * recordLength, blockBytes)) {
    done += block.length / recordLength;
    yield decodeLasPoints(block, header, done / count);
  }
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

function reviewUnits(declared: Georeference, warn: Warn): Georeference {
  const { unit, heightUnit } = declared;
  // The two feet are too close to distort anything.
  if (unit && heightUnit && unit !== heightUnit && !(unit.endsWith('foot') && heightUnit.endsWith('foot')))
    warn(`The unit of x and y is the ${unit} but that of z is the ${heightUnit}. Convert them to one unit.`);
  return declared;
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
