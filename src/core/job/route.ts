import type { Vec3 } from '../grid/grid.ts';

/** An upright cylinder that stands on the ground. Its length and turning circle are not modelled. */
export interface Vehicle {
  /** `'widest'` finds the widest of this height that gets through. */
  width: number | 'widest';
  height: number;
  /** The highest step that it drives over. Default: 0.15 m, in the scan's unit. */
  step?: number;
}

/** Where a sphere or a vehicle is to go. Places and lengths are in the field's coordinates and units. */
export interface RouteOptions {
  /** Where the sphere's centre starts. A vehicle starts on the ground at or below it. */
  from: Vec3;
  /** Where the route ends, in the same way. */
  to: Vec3;
  /**
   * The sphere's radius, 0 or more. It counts from the points' own `radius`, as the field does. `'widest'` finds the
   * route with the greatest least clearance.
   */
  clearance?: number | 'widest';
  /** For a sphere: all beneath the scan's lowest surface is solid. Default false. */
  ground?: boolean;
  /** In place of `clearance`. */
  vehicle?: Vehicle;
}

/** The shortest way for a sphere or a vehicle, in the field's coordinates and units. */
export interface RouteData {
  /** The corners of a polyline as x, y, z triples: at least two, from `from` to `to`. A vehicle's lie on the ground. The caller's to keep. */
  path: Float64Array;
  /** The length of `path`. */
  length: number;
  /** The least distance to the scan anywhere on `path`, between its corners too. For a vehicle, sideways to an obstacle or to the ground's edge. */
  minClearance: number;
  /** The place on `path` that has `minClearance`. */
  tightest: Vec3;
  /** For a vehicle: the least free height over its way. `Infinity` under open sky. */
  minHeadroom?: number;
}

/** `csv` has a row for each corner, and the others one polyline. */
export type RouteFormat = 'csv' | 'obj' | 'geojson' | 'dxf';
