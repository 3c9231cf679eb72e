import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { volumeOf, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import type { PlacedVolume } from '../../core/field/volume.ts';
import { BLOCK_BYTES, readBlocks } from '../bytes/byte-reader.ts';
import { readNpyHeader } from './header.ts';
import { decodeValues, type VolumeOptions } from '../volume/values.ts';

/** Values with z fastest, in the order with x fastest. */
function transposed(values: Float32Array, [nx, ny, nz]: Vec3): Float32Array {
  const turned = new Float32Array(values.length);
  for (let x = 0, from = 0; x < nx; x++)
    for (let y = 0; y < ny; y++) for (let z = 0; z < nz; z++) turned[x + nx * (y + ny * z)] = values[from++];
  return turned;
}

/** Reads an array indexed `[z, y, x]` or `[y, x]`, in either memory order, as our NPY export is. */
export async function readNpyVolume(source: ByteSource, options: VolumeOptions): Promise<PlacedVolume> {
  const header = await readNpyHeader(source);
  const { shape } = header;
  if (shape.length < 2 || shape.length > 3 || shape.includes(0)) {
    const message = `The NPY array has the shape (${shape.join(', ')}). A volume needs two or three dimensions, none of them empty.`;
    throw new IsofrontError('unsupported-format', message);
  }
  const [nx, ny, nz = 1] = shape.toReversed();
  const grid: Grid = { size: [nx, ny, nz], origin: [0, 0, 0], spacing: [1, 1, 1] };
  options.checkGrid(grid);
  const values = await decodeValues(
    readBlocks(source, header.bodyStart, source.size, BLOCK_BYTES),
    header,
    volumeOf(grid.size),
    options,
  );
  return { grid, values: header.fortranOrder ? transposed(values, grid.size) : values };
}
