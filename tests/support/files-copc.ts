import type { Vec3 } from '../../src/core/grid/grid.ts';
import type { LasRecord } from './files-las.ts';
import { lazFile } from './files-laz.ts';

/** The bytes of each chunk: a record of format 6 with 100 extra bytes, its count, and 109 layers. */
export const COPC_CHUNK_BYTES = 130 + 4 + 8 * 109;

/**
 * A COPC file of the cube from 0 to 800, with one point in the middle of each of its 512 cubes of level 3.
 * `place` may move the points. The root page points to a second, which has all the nodes.
 */
export function copcFile(place = (point: Vec3) => point, records: LasRecord[] = []) {
  const cells = Array.from({ length: 512 }, (_, i): Vec3 => [i & 7, (i >> 3) & 7, i >> 6]);
  const points = cells.map((cell) => place(cell.map((i) => 100 * i + 50) as Vec3));
  const bytes = lazFile({
    points,
    format: 6,
    extraBytes: 100,
    variableChunks: true,
    bounds: [750, 50, 750, 50, 750, 50],
    records: [{ user: 'copc', id: 1, data: Buffer.alloc(160) }, ...records],
    extendedRecords: [{ user: 'copc', id: 1000, data: Buffer.alloc(32 * 513) }],
  });
  const info = 375 + 54;
  const root = bytes.length - 32 * 513;
  const offsets = cells.map((_, i) => bytes.readUInt32LE(96) + 8 + i * COPC_CHUNK_BYTES);
  for (const at of [0, 8, 16, 24]) bytes.writeDoubleLE(400, info + at);
  bytes.writeUInt32LE(root, info + 40);
  bytes.writeUInt32LE(32, info + 48);
  const entries = cells.flatMap((cell, i) => [3, ...cell, offsets[i], 0, COPC_CHUNK_BYTES, 1]);
  bytes.set(
    new Uint8Array(Int32Array.from([0, 0, 0, 0, root + 32, 0, 32 * 512, -1, ...entries]).buffer),
    root,
  );
  return { bytes, points, offsets, info, root };
}
