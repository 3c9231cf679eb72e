import { georeferenceOf } from '../../core/field/export-options.ts';
import type { Pieces, PlacedField } from '../bytes/write-values.ts';

/** Writes what places an NPY file in the world. `axisOrder` is the array's; every triple is x, y, z. */
export async function* writeJson(field: PlacedField): Pieces {
  const { size, origin, spacing, axes } = field.grid;
  const sidecar = {
    size,
    axisOrder: 'zyx',
    origin,
    spacing,
    axes,
    space: field.space,
    ...georeferenceOf(field),
  };
  yield new TextEncoder().encode(`${JSON.stringify(sidecar, undefined, 2)}\n`);
}
