import { BRICK_EDGE, brickGridSize, SITE_WORDS } from '../../core/grid/bricks.ts';
import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';

/** Words in the box round the points of one cell: the lowest x, y and z, then the highest. */
const BOX_WORDS = 6;

/** The bricks of a banded field. */
interface BandBricks {
  /** One byte for each brick of the grid, x fastest. */
  present: Uint8Array<ArrayBuffer>;
  count: number;
}

/**
 * The box round the points in each cell that has any. A cell is a brick, or up to a quarter of a wide reach:
 * each box costs the square of the reach, so there must then be fewer.
 */
async function boxesByCell(
  sites: AsyncIterable<Uint32Array>,
  nodes: Vec3,
  reach: number,
  signal: AbortSignal,
): Promise<Float32Array> {
  const shift = Math.floor(Math.log2(Math.max(BRICK_EDGE, Math.min(reach / 4, Math.max(...nodes)))));
  const [nx, ny, nz] = perAxis((axis) => Math.ceil(nodes[axis] / 2 ** shift));
  const boxOf = new Uint32Array(nx * ny * nz);
  let boxes = new Float32Array(1024 * BOX_WORDS);
  // A point outside a region goes to the nearest cell.
  const cellOf = (place: number, cells: number): number =>
    place < 0 ? 0 : Math.min(place, (cells << shift) - 1) >> shift;
  let end = 0;
  for await (const batch of sites) {
    signal.throwIfAborted();
    const floats = new Float32Array(batch.buffer, batch.byteOffset, batch.length);
    for (let at = 0; at < floats.length; at += SITE_WORDS) {
      const cell =
        cellOf(floats[at], nx) + nx * (cellOf(floats[at + 1], ny) + ny * cellOf(floats[at + 2], nz));
      if (boxOf[cell] === 0) {
        if (end === boxes.length) {
          const full = boxes;
          boxes = new Float32Array(2 * end);
          boxes.set(full);
        }
        boxes.fill(Infinity, end, end + 3).fill(-Infinity, end + 3, end + BOX_WORDS);
        boxOf[cell] = end += BOX_WORDS;
      }
      const box = boxOf[cell] - BOX_WORDS;
      for (let axis = 0; axis < 3; axis++) {
        const value = floats[at + axis];
        if (value < boxes[box + axis]) boxes[box + axis] = value;
        if (value > boxes[box + 3 + axis]) boxes[box + 3 + axis] = value;
      }
    }
  }
  return boxes.subarray(0, end);
}

/** Finds every brick with a node within `reach` voxels of a point, and few others. */
export async function findBandBricks(
  sites: AsyncIterable<Uint32Array>,
  nodes: Vec3,
  reach: number,
  signal: AbortSignal,
): Promise<BandBricks> {
  const size = brickGridSize(nodes);
  const boxes = await boxesByCell(sites, nodes, reach, signal);
  const present = new Uint8Array(volumeOf(size));
  const slicer = new TimeSlicer(signal);
  for (let box = 0; box < boxes.length; box += BOX_WORDS) {
    if (slicer.isDue) await slicer.yield();
    const first = (axis: number, within: number): number =>
      Math.max(0, Math.floor(Math.ceil(boxes[box + axis] - within) / BRICK_EDGE));
    const last = (axis: number, within: number): number =>
      Math.min(size[axis] - 1, Math.floor((boxes[box + 3 + axis] + within) / BRICK_EDGE));
    const gap = (axis: number, brick: number): number =>
      Math.max(
        0,
        brick * BRICK_EDGE - boxes[box + 3 + axis],
        boxes[box + axis] - (brick * BRICK_EDGE + BRICK_EDGE - 1),
      );

    for (let z = first(2, reach); z <= last(2, reach); z++)
      for (let y = first(1, reach); y <= last(1, reach); y++) {
        const left = reach ** 2 - gap(2, z) ** 2 - gap(1, y) ** 2;
        const row = size[0] * (y + size[1] * z);
        if (left < 0) continue;
        const [from, to] = [first(0, Math.sqrt(left)), last(0, Math.sqrt(left))];
        if (from <= to) present.fill(1, row + from, row + to + 1);
      }
  }
  return { present, count: present.reduce((sum, byte) => sum + byte, 0) };
}
