import { buildQuay, STATIONS } from './quay.ts';
import { scan } from './scanner.ts';

const SEED = 1;
const POINT_BYTES = 15;

/** The simulated scan of the quay as a binary PLY file, the same on every call. Takes about a second. */
export function createSampleFile(): File {
  const { positions, colors } = scan(buildQuay(), STATIONS, SEED);
  const count = positions.length / 3;
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    'comment Synthetic data: a simulated laser scan of a made-up quay',
    'comment unit metre',
    `element vertex ${count}`,
    ...['x', 'y', 'z'].map((name) => `property float ${name}`),
    ...['red', 'green', 'blue'].map((name) => `property uchar ${name}`),
    'end_header\n',
  ];
  const body = new DataView(new ArrayBuffer(count * POINT_BYTES));
  for (let point = 0; point < count; point++)
    for (let part = 0; part < 3; part++) {
      body.setFloat32(point * POINT_BYTES + 4 * part, positions[3 * point + part], true);
      body.setUint8(point * POINT_BYTES + 12 + part, colors[3 * point + part]);
    }
  return new File([header.join('\n'), body], 'synthetic-quay.ply');
}
