import { invalid } from '../core/job/check-spec.ts';
import {
  checkExport,
  type ExportOptions,
  type FieldFormat,
  type Georeference,
} from '../core/field/export-options.ts';
import type { Grid } from '../core/grid/grid.ts';
import type { LocalFrame } from '../core/grid/local-frame.ts';
import type { Connection } from './connection.ts';

/** Values on a grid. They stay in storage, and can be read until the job is removed. */
export interface Field {
  readonly grid: Grid;
  /** The coordinate reference system of the grid, if the input had one. */
  readonly crs?: string;
  /** The unit of the grid, and of distances, such as `metre`, if the input had one. */
  readonly unit?: string;
  /** Set when the input's heights were converted to `unit`: the unit that they had. */
  readonly sourceHeightUnit?: string;
  /** For a cloud in degrees: the centre of the local projection, in which the grid lies. */
  readonly frame?: LocalFrame;
  /** Every node's value in the input's units: node (i, j, k) is at `i + size[0] * (j + size[1] * k)`. */
  values(): Promise<Float32Array>;
  /**
   * The trilinear value at each x, y, z triple, in the input's coordinates. NaN outside the grid. A headroom map gives
   * the value of the cell that holds x and y, whatever z is.
   */
  sample(xyz: ArrayLike<number>): Promise<Float32Array>;
  /**
   * The field as a file of float32 values. `'tif'` needs a field one node thick in z. `'json'` gives the georeference to
   * keep beside an NPY file.
   */
  export(format: FieldFormat, options?: ExportOptions): Promise<Blob>;
}

function copyPositions(xyz: ArrayLike<number> | undefined): Float64Array {
  const isNested = Array.isArray(xyz) && xyz.some((item) => typeof item !== 'number');
  if (typeof xyz !== 'object' || xyz?.length % 3 !== 0 || isNested) {
    throw invalid('xyz', 'a flat list of numbers, three for each position', xyz);
  }
  return new Float64Array(xyz);
}

export function createField(
  connection: Connection,
  id: string,
  grid: Grid,
  georeference: Georeference,
): Field {
  return {
    grid,
    ...georeference,
    values: () => connection.call((remote) => remote.values(id)),
    async sample(xyz) {
      const positions = copyPositions(xyz);
      return connection.call((remote) => remote.sample(id, positions));
    },
    async export(format, options) {
      const checked = checkExport(format, options);
      return connection.call((remote) => remote.exportField(id, format, checked));
    },
  };
}
