import type { ByteSource } from '../../core/cloud.ts';
import { viewOf } from '../bytes/byte-reader.ts';
import { recordChunks, type RecordLayout } from '../bytes/record-decoder.ts';
import { extensionOf } from '../points/foreign-formats.ts';
import { checkPointLimit, unknownFormat, type PointReader } from '../points/point-reader.ts';

/** A whole number of records of either length. */
const SAMPLE_BYTES = 80 * 512;

const within =
  (most: number) =>
  (value: number): boolean =>
    value >= 0 && value <= most;
const wholeWithin =
  (most: number) =>
  (value: number): boolean =>
    Number.isInteger(value) && within(most)(value);

/** What follows x, y and z in a record. Read at the wrong length, coordinates land there and fail the test. */
const TAILS: ((value: number) => boolean)[][] = [
  // KITTI's reflectance.
  [within(1)],
  // The intensity and ring of nuScenes.
  [within(255), wholeWithin(255)],
  // A sensor's raw intensity.
  [wholeWithin(65_535)],
];

/** Other bytes, read as float32, soon give a size that no measurement has. */
function isMeasurement(value: number): boolean {
  return value === 0 || Number.isNaN(value) || (Math.abs(value) > 1e-18 && Math.abs(value) < 1e7);
}

/** Opens a `.bin` of float32 records as KITTI has them. Nothing if the name or the numbers say that it is none. */
export async function openKitti(source: ByteSource): Promise<PointReader | undefined> {
  if (extensionOf(source.name) !== 'bin') return undefined;
  const head = await source.read(0, SAMPLE_BYTES);
  if (head.every((byte) => byte > 8 && byte < 0x80)) return undefined;
  const view = viewOf(head);
  const values = Array.from({ length: head.length >> 2 }, (_, i) => view.getFloat32(4 * i, true));
  if (!values.every(isMeasurement)) return undefined;
  const tail = TAILS.find((tests) => {
    const width = 3 + tests.length;
    const fits = (value: number, i: number): boolean =>
      i % width < 3 || Number.isNaN(value) || tests[(i % width) - 3](value);
    return source.size % (4 * width) === 0 && values.every(fits);
  });
  if (!tail)
    throw unknownFormat(
      "it holds float32 numbers, but not whole records of x, y, z and reflectance as KITTI's .bin does",
    );
  const bytes = 4 * (3 + tail.length);
  const count = source.size / bytes;
  checkPointLimit(count);
  const settings: RecordLayout = {
    bytes,
    littleEndian: true,
    fields: [0, 4, 8].map((offset) => ({ type: 'f32', offset })),
  };
  return {
    format: 'kitti',
    read: () => recordChunks(source, { start: 0, count, bytes }, { encoding: 'records', settings }),
  };
}
