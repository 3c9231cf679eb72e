import type { Grid } from '../grid/grid.ts';

/** A value for each node of a grid, x fastest. */
export interface Volume {
  grid: Grid;
  values: Float32Array;
}

/** A volume with what its file says about its frame. */
export interface PlacedVolume extends Volume {
  /** The anatomical or scanner space that a NRRD file names, such as `left-posterior-superior`. */
  space?: string;
  crs?: string;
  unit?: string;
}
