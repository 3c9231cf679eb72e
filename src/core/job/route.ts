import type { Vec3 } from '../grid/grid.ts';

/** Where a sphere is to go. Places and lengths are in the field's coordinates and units. */
export interface RouteOptions {
  /** Where the sphere's centre starts. */
  from: Vec3;
  /** Where the sphere's centre ends. */
  to: Vec3;
  /** The sphere's radius, 0 or more. It counts from the points' own `radius`, as the field does. */
  clearance: number;
}

/** The shortest way for a sphere, in the field's coordinates and units. */
export interface RouteData {
  /** The corners of a polyline as x, y, z triples: at least two, from `from` to `to`. The caller's to keep. */
  path: Float64Array;
  /** The length of `path`. */
  length: number;
  /** The least distance to the scan anywhere on `path`, between its corners too. */
  minClearance: number;
  /** The place on `path` that has `minClearance`. */
  tightest: Vec3;
}

/** `csv` has a row for each corner, and `obj` one polyline. */
export type RouteFormat = 'csv' | 'obj';
