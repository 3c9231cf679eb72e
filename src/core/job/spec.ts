import type { Columns } from '../cloud.ts';
import type { LocalUpdate } from '../field/field.ts';
import type { Box, Grid, Vec3 } from '../grid/grid.ts';
import type { EngineName } from './job.ts';

/** Points in memory. They are copied, never detached. */
export interface PointArrays {
  /** x, y and z of each point. Use float64 for map coordinates. */
  positions: Float64Array | Float32Array;
  /** Red, green and blue of each point, from 0 to 255. A fourth byte for each point is ignored. */
  colors?: Uint8Array;
}

/** The stored input of another job, which is shared and not copied. It lasts as long as any job that uses it. */
export interface StoredPoints {
  /** The id of a job that took points. */
  job: string;
}

/** `auto` is WebGPU on a hardware adapter, and otherwise the CPU. */
export type EngineChoice = 'auto' | EngineName;

/** What the spec of every job that solves may have. */
export interface CommonOptions {
  /** Shown in `JobInfo`. Default: the input's file name. */
  name?: string;
  /** Default: the `engine` of the service that runs the job. */
  engine?: EngineChoice;
}

/** How points are read. */
export interface PointOptions {
  /** For text files; other formats ignore it. Default: found from the header or the numbers. */
  columns?: Columns;
  /** Only the points of these LAS classes count. Default: all. */
  classes?: number[];
  /** The points of these LAS classes are left out, such as 3, 4 and 5 for vegetation. */
  withoutClasses?: number[];
  /** Keep withheld points, missing returns and no-data heights, which are otherwise left out with a warning. */
  everyPoint?: boolean;
}

/** How a cloud is inspected. */
export interface InspectOptions extends PointOptions {
  /** Answer at once for a large cloud, from its headers and its first points. The facts are then `estimated`. */
  quick?: boolean;
}

/** How a distance field is laid out and solved. Lengths are in the input's units. */
export interface DistanceOptions extends PointOptions {
  /** Nodes along the longest axis, padding included. Default 256. Not with `voxelSize`. */
  resolution?: number;
  /** Node spacing. Nodes lie on its whole multiples, so separate jobs line up. */
  voxelSize?: number;
  /** Space round the cloud. Default: a tenth of its longest side, or else `band`. */
  padding?: number;
  /** The grid covers this box, with no padding. Points outside it are left out, and counted in a warning. */
  bounds?: Box;
  /** The grid covers this box, with no padding, and every point counts, inside it or not. Not with `bounds`. */
  region?: Box;
  /** Solve only this far from the points. Beyond it the field reads as `band`. Default: unlimited. */
  band?: number;
  /** Points are spheres of this radius, and the field is negative inside them. Default 0. */
  radius?: number;
  /**
   * Default `'nearest-point'`, which is within a third of a voxel and mostly far closer. `'godunov'` is a voxel or two
   * too high. `'exact'` gives the true nearest point at every node, and runs on the CPU.
   */
  update?: LocalUpdate | 'exact';
}

/** Where the fronts of a travel-time job start. */
export interface TravelTimeOptions {
  /** Places in the grid's coordinates, on or between nodes. */
  sources: Vec3[];
  /** Voxels round a source that start from the straight-line time, never across a wall. At most 32. Default 2. */
  sourceRadius?: number;
}

/** Set when a volume was given as an array. The job's input is then its bare float32 values. */
export interface BareVolume {
  grid?: Grid;
}

/** For a job that is made from another's field. */
export interface FieldSource {
  /** The id of that job. This one stays queued until it is done. */
  field: string;
}
