import { overlapOf, perAxis, type Box, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import type { TimeSlicer } from '../../core/time-slicer.ts';
import type { JobContext } from '../context.ts';
import type { SourcePoints } from '../source-points.ts';

/** A block of a grid's nodes. */
export interface NodeBox {
  first: Vec3;
  size: Vec3;
}

/** A route to be found. Throughout this folder, places and lengths are in voxels from the origin of `grid`. */
export interface RouteTask {
  grid: Grid;
  /** Where the sphere's centre may go. */
  box: Box;
  ends: [from: Vec3, to: Vec3];
  /** Whether all beneath the scan's lowest surface is solid. */
  ground: boolean;
  /** More than float64 loses between the field's coordinates and voxels. */
  rounding: number;
  points: SourcePoints;
  slicer: TimeSlicer;
  context: JobContext;
}

export const END_NAMES = ['start', 'end'];

/** The field's coordinates of a place in voxels. */
export function positionOf({ origin, spacing }: Grid, place: Vec3): Vec3 {
  return perAxis((axis) => origin[axis] + place[axis] * spacing[axis]);
}

export function placeOf({ origin, spacing }: Grid, position: Vec3): Vec3 {
  return perAxis((axis) => (position[axis] - origin[axis]) / spacing[axis]);
}

export function inVoxels(grid: Grid, { min, max }: Box): Box {
  return { min: placeOf(grid, min), max: placeOf(grid, max) };
}

export function boxRound(places: Vec3[]): Box {
  return {
    min: perAxis((axis) => places.reduce((least, place) => Math.min(least, place[axis]), Infinity)),
    max: perAxis((axis) => places.reduce((most, place) => Math.max(most, place[axis]), -Infinity)),
  };
}

export function grown({ min, max }: Box, margin: number): Box {
  return { min: perAxis((axis) => min[axis] - margin), max: perAxis((axis) => max[axis] + margin) };
}

export function holds({ min, max }: Box, place: Vec3): boolean {
  return place.every((part, axis) => min[axis] <= part && part <= max[axis]);
}

/** The box outside which the scan has points that were not fetched. Its other sides are at infinity. */
export function fetchedBox({ grid, points: { known, extent } }: RouteTask): Box {
  return inVoxels(grid, {
    min: perAxis((axis) => (known && extent.min[axis] < known.min[axis] ? known.min[axis] : -Infinity)),
    max: perAxis((axis) => (known && extent.max[axis] > known.max[axis] ? known.max[axis] : Infinity)),
  });
}

/** Visits the scan's points in a box, in the same order on every call. */
export function eachPoint(
  { grid, points }: RouteTask,
  box: Box,
  visit: (x: number, y: number, z: number) => void,
  onProgress?: (share: number) => void,
): Promise<void> {
  const wanted = { min: positionOf(grid, box.min), max: positionOf(grid, box.max) };
  const { min, max } = overlapOf(wanted, points.known ?? wanted);
  const numbers = Float64Array.of(...min, ...max, ...grid.origin, grid.spacing[0]);
  const visitAll = (positions: Float64Array): void => {
    const [x0, y0, z0, x1, y1, z1, left, front, bottom, voxel] = numbers;
    for (let at = 0; at < positions.length; at += 3) {
      const x = positions[at];
      const y = positions[at + 1];
      const z = positions[at + 2];
      if (x < x0 || y < y0 || z < z0 || x > x1 || y > y1 || z > z1) continue;
      visit((x - left) / voxel, (y - front) / voxel, (z - bottom) / voxel);
    }
  };
  return points.each(wanted, visitAll, onProgress);
}
