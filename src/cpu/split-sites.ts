import { SITE_WORDS } from '../core/grid/bricks.ts';
import type { Vec3 } from '../core/grid/grid.ts';

/** Moves the sites inside the grid to the front of a batch, and returns them and the others, which lie in `buffer`. */
export function splitAtGrid(
  batch: Uint32Array<ArrayBuffer>,
  [nx, ny, nz]: Vec3,
  buffer: ArrayBuffer,
): Uint32Array<ArrayBuffer>[] {
  const floats = new Float32Array(batch.buffer, batch.byteOffset, batch.length);
  const outside = new Uint32Array(buffer);
  let [kept, moved] = [0, 0];
  for (let at = 0; at < batch.length; at += SITE_WORDS) {
    const [x, y, z] = [floats[at], floats[at + 1], floats[at + 2]];
    const isInside = x >= 0 && y >= 0 && z >= 0 && x <= nx - 1 && y <= ny - 1 && z <= nz - 1;
    for (let word = 0; word < SITE_WORDS; word++) {
      if (isInside) batch[kept++] = batch[at + word];
      else outside[moved++] = batch[at + word];
    }
  }
  return [batch.subarray(0, kept), outside.subarray(0, moved)];
}
