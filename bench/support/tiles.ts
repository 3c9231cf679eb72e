import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Box } from '../../src/core/grid/grid.ts';
import { runFolder } from '../../tests/support/run-folder.ts';
import { scanPath } from './scans.ts';

/** Where a LAS header keeps the offset, the highest and the lowest x. Those of y come 8 and 16 bytes later. */
const [OFFSET, MAX, MIN] = [155, 179, 187];

/** Lays copies of the beach side by side, by shifting the offsets in their headers. `corner` is the box of the first. */
export function writeTiles(count: number): { paths: string[]; corner: Box } {
  const beach = readFileSync(scanPath('beach'));
  const corner = (at: number): Box['min'] => [
    beach.readDoubleLE(at),
    beach.readDoubleLE(at + 16),
    beach.readDoubleLE(at + 32),
  ];
  const [min, max] = [corner(MIN), corner(MAX)];
  const [folder, columns] = [join(runFolder(), `tiles-${count}`), Math.ceil(Math.sqrt(count))];
  mkdirSync(folder, { recursive: true });
  const paths = Array.from({ length: count }, (_, tile) => {
    const copy = Buffer.from(beach);
    for (const [axis, steps] of [tile % columns, Math.floor(tile / columns)].entries()) {
      const shift = steps * Math.ceil(max[axis] - min[axis]);
      for (const at of [OFFSET + 8 * axis, MAX + 16 * axis, MIN + 16 * axis])
        copy.writeDoubleLE(copy.readDoubleLE(at) + shift, at);
    }
    const path = join(folder, `tile-${tile}.laz`);
    writeFileSync(path, copy);
    return path;
  });
  return { paths, corner: { min, max } };
}
