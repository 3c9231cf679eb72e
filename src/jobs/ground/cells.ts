import { IsofrontError } from '../../core/errors.ts';
import type { Box, Grid } from '../../core/grid/grid.ts';

/** The most cells in plan. Their ground takes about a gigabyte. */
const MAX_CELLS = 2 ** 23;

/** The steepest slope that counts as ground, beyond a step. */
export const SLOPE = 1 / 5;

/** Square cells in plan. A place (u, v) counts cells from the corner, and lies in the cell at its whole parts. */
export interface Cells {
  left: number;
  front: number;
  side: number;
  nx: number;
  ny: number;
}

export function tooManyCells(): IsofrontError {
  return new IsofrontError(
    'grid-too-large',
    'The ground of this field has too many cells. Solve the field again with a `region` round the part that matters, or with larger voxels.',
  );
}

/** Cells over a box, `parts` to the side of a voxel. Voxels are centred on the grid's nodes. */
export function cellsOver({ min, max }: Box, { origin, spacing: [voxel] }: Grid, parts: number): Cells {
  const [[left, nx], [front, ny]] = [0, 1].map((axis) => {
    const [first, last] = [min, max].map((end) => Math.round((end[axis] - origin[axis]) / voxel));
    return [origin[axis] + (first - 0.5) * voxel, (last - first + 1) * parts];
  });
  if (nx * ny > MAX_CELLS) throw tooManyCells();
  return { left, front, side: voxel / parts, nx, ny };
}

/** The number of the cell at a place, or -1 outside. */
export function cellAt({ nx, ny }: Cells, u: number, v: number): number {
  return u >= 0 && v >= 0 && u < nx && v < ny ? (u | 0) + nx * (v | 0) : -1;
}

/** All heights over the cells. */
export function boxOf({ left, front, side, nx, ny }: Cells): Box {
  return { min: [left, front, -Infinity], max: [left + nx * side, front + ny * side, Infinity] };
}

/** Gives each point of a batch that lies over a cell to `visit`. */
export function overCells(
  cells: Cells,
  visit: (cell: number, u: number, v: number, z: number) => void,
): (positions: Float64Array) => void {
  const { left, front, side } = cells;
  return (positions) => {
    for (let at = 0; at < positions.length; at += 3) {
      const u = (positions[at] - left) / side;
      const v = (positions[at + 1] - front) / side;
      const cell = cellAt(cells, u, v);
      if (cell >= 0) visit(cell, u, v, positions[at + 2]);
    }
  };
}
