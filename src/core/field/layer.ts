import { IsofrontError } from '../errors.ts';
import type { Grid } from '../grid/grid.ts';
import type { DenseField } from './field.ts';
import type { Volume } from './volume.ts';

/** The most that the axes of a level grid may rise, for each unit of their length. */
const LEVEL = 1e-6;

/** Refuses a grid that is not one level layer of nodes. */
export function checkLayer({ size, axes }: Grid): void {
  const isTilted = axes !== undefined && Math.hypot(axes[0][2], axes[1][2]) > LEVEL;
  if (size[2] === 1 && !isTilted) return;
  const fault = size[2] === 1 ? "this field's grid is tilted" : `this field has ${size.join(' × ')} nodes`;
  throw new IsofrontError(
    'invalid-argument',
    `A GeoTIFF holds a level field that is one node thick in z, and ${fault}. Export NRRD, NPY or VTI instead.`,
  );
}

/** A map in memory, as the writers of file formats take it. */
export function denseLayer({ grid, values }: Volume): DenseField {
  async function* slabs(): AsyncGenerator<Float32Array<ArrayBuffer>> {
    yield values.slice();
  }
  return { grid, slabs };
}

/**
 * The value of the cell that holds each x, y, z triple, whatever its z; NaN outside the map. To interpolate would blend
 * a low beam with the open sky beside it.
 */
export function sampleLayer({ grid, values }: Volume, xyz: Float64Array): Float32Array<ArrayBuffer> {
  const { size, origin, spacing } = grid;
  return new Float32Array(xyz.length / 3).map((_, sample) => {
    const i = Math.round((xyz[3 * sample] - origin[0]) / spacing[0]);
    const j = Math.round((xyz[3 * sample + 1] - origin[1]) / spacing[1]);
    return i >= 0 && i < size[0] && j >= 0 && j < size[1] ? values[i + size[0] * j] : NaN;
  });
}
