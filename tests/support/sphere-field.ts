import {
  BRICK_EDGE,
  BRICK_NODES,
  brickGridSize,
  FAR,
  layOutBricks,
  NO_SOURCE,
} from '../../src/core/grid/bricks.ts';
import type { FieldHeader } from '../../src/core/field/field.ts';
import { perAxis, volumeOf, type Vec3 } from '../../src/core/grid/grid.ts';
import { FieldBuffers } from '../../src/gpu/field-buffers.ts';

const SIZE: Vec3 = [61, 53, 50];
const ORIGIN: Vec3 = [412_300, 6_671_200, 10];
const CENTRE_NODE: Vec3 = [30.3, 25.6, 24.2];
const SHELL_VOXELS = 14;

/** A scanned shell at map coordinates, in metres. */
export const SPHERE = {
  voxel: 0.05,
  centre: perAxis((axis) => ORIGIN[axis] + 0.05 * CENTRE_NODE[axis]),
  radius: 0.05 * SHELL_VOXELS,
};

export interface SphereOptions {
  /** Nodes farther from the shell than this many voxels are not reached. */
  reach?: number;
  /** Bricks with no reached node are absent. */
  banded?: boolean;
  solving?: boolean;
  /** Red above the equator and blue below, or no colour. Default true. */
  hasColor?: boolean;
}

function forEachNode(visit: (node: Vec3, brick: number, distance: number) => void): void {
  const [nx, ny] = brickGridSize(SIZE);
  for (let z = 0; z < SIZE[2]; z++)
    for (let y = 0; y < SIZE[1]; y++)
      for (let x = 0; x < SIZE[0]; x++) {
        const fromCentre = Math.hypot(x - CENTRE_NODE[0], y - CENTRE_NODE[1], z - CENTRE_NODE[2]);
        visit([x, y, z], (x >> 3) + nx * ((y >> 3) + ny * (z >> 3)), Math.abs(fromCentre - SHELL_VOXELS));
      }
}

/** The distance to `SPHERE` in closed form, on the device. */
export function sphereField(
  device: GPUDevice,
  { reach = Infinity, banded = false, solving = false, hasColor = true }: SphereOptions = {},
): { header: FieldHeader; buffers: FieldBuffers; solving: boolean } {
  const present = new Uint8Array(volumeOf(brickGridSize(SIZE)));
  forEachNode((_, brick, distance) => (present[brick] |= Number(!banded || distance <= reach)));
  const layout = layOutBricks(SIZE, present);
  const values = new Float32Array(layout.slots * BRICK_NODES).fill(FAR);
  const sources = new Uint32Array(values.length).fill(NO_SOURCE);
  forEachNode((node, brick, distance) => {
    if (distance > reach) return;
    const [x, y, z] = node.map((part) => part % BRICK_EDGE);
    const at = layout.table[brick] * BRICK_NODES + x + BRICK_EDGE * (y + BRICK_EDGE * z);
    values[at] = distance;
    sources[at] = node[2] > CENTRE_NODE[2] ? 0 : 1;
  });
  const sites = hasColor ? Uint32Array.of(0, 0, 0, 0xff0000ff, 0, 0, 0, 0xffff0000) : new Uint32Array(8);
  const buffers = new FieldBuffers(device, layout, sites);
  device.queue.writeBuffer(buffers.values, 0, values);
  device.queue.writeBuffer(buffers.sources, 0, sources);

  const { voxel, centre, radius } = SPHERE;
  const header: FieldHeader = {
    grid: { size: SIZE, origin: ORIGIN, spacing: [voxel, voxel, voxel] },
    update: 'nearest-point',
    scale: voxel,
    radius: 0,
    band: banded ? reach * voxel : Infinity,
    extent: { min: perAxis((axis) => centre[axis] - radius), max: perAxis((axis) => centre[axis] + radius) },
    hasColor,
  };
  return { header, buffers, solving };
}
