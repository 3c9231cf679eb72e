import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { memoized } from '../../src/core/memoized.ts';
import { seededRandom } from '../../tests/support/clouds.ts';
import { lasFile } from '../../tests/support/files-las.ts';
import { runFolder } from '../../tests/support/run-folder.ts';

/** Point format 2: x, y and z, and colour from byte 20. */
const RECORD_BYTES = 26;
const BATCH_POINTS = 500_000;
const SIDE = 400;
const MILLIMETRE = 0.001;

/**
 * Writes a coloured survey of rolling ground to a temporary LAS file, and returns its path.
 * Every size covers the same ground, in strips as a scanner does, so only the number of points differs.
 */
export const generatedLas = memoized(async (count: number): Promise<string> => {
  const path = join(runFolder(), `ground-${count}.las`);
  const [east, north] = [412_000, 6_671_000];
  const header = lasFile({
    points: [],
    count,
    format: 2,
    scale: [MILLIMETRE, MILLIMETRE, MILLIMETRE],
    offset: [east, north, 0],
    bounds: [east + SIDE, east, north + SIDE, north, 61, 0],
  });
  writeFileSync(path, header);
  const random = seededRandom(1);
  for (let first = 0; first < count; first += BATCH_POINTS) {
    const records = new DataView(new ArrayBuffer(Math.min(BATCH_POINTS, count - first) * RECORD_BYTES));
    for (let at = 0, point = first; at < records.byteLength; at += RECORD_BYTES, point++) {
      const x = SIDE * random();
      const y = (SIDE * point) / count;
      const z = 30 + 30 * Math.sin(x / 40) * Math.cos(y / 55) + 0.1 * random();
      records.setInt32(at, x / MILLIMETRE, true);
      records.setInt32(at + 4, y / MILLIMETRE, true);
      records.setInt32(at + 8, z / MILLIMETRE, true);
      records.setUint16(at + 20, 1000 * z, true);
      records.setUint16(at + 22, 40_000, true);
      records.setUint16(at + 24, 20_000, true);
    }
    appendFileSync(path, new Uint8Array(records.buffer));
  }
  return path;
});
