import type { Grid, Vec3 } from '../grid/grid.ts';

/** Which ground a map of free heights covers. Places and lengths are in the field's coordinates and units. */
export interface HeadroomOptions {
  /** A place on or above the ground. The map covers all the ground that joins it. */
  from: Vec3;
  /** The highest step within that ground. Default: 0.15 m, in the scan's unit. */
  step?: number;
}

/** The free height over the ground. Each node stands for the cell round it, and x runs fastest. */
export interface HeadroomMap {
  /** One node thick, at the height of the ground at `from`. */
  grid: Grid;
  /** `Infinity` under open sky, and NaN off the ground. */
  values: Float32Array<ArrayBuffer>;
  /** The height of the ground above the grid's origin. NaN off the ground. */
  ground: Float32Array<ArrayBuffer>;
}
