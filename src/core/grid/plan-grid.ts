import { BRICK_EDGE, brickGridSize } from './bricks.ts';
import { IsofrontError } from '../errors.ts';
import { longestSide, perAxis, volumeOf, type Box, type Grid } from './grid.ts';
import type { DistanceOptions } from '../job/spec.ts';

const DEFAULT_RESOLUTION = 256;

/** Float32 positions keep 1/256 of a voxel up to here. */
const MAX_AXIS_NODES = 2 ** 16;

/** A page table of this many bricks fills a storage binding at the default limit. */
const MAX_TABLE_BRICKS = 2 ** 25;

/** A length this close to a whole number of voxels counts as that number. */
const SNAP = 1e-6;

/** Distances are handed over as float32, which must hold a small part of a voxel and the grid's diagonal. */
const MIN_SPACING = 1e-30;
const MAX_SIDE = 1e37;

function defaultPadding(cloud: Box, { voxelSize, radius = 0 }: DistanceOptions): number {
  // A single place has no size to take a tenth of.
  return longestSide(cloud) / 10 || 2 * radius + (voxelSize ? BRICK_EDGE * voxelSize : 1);
}

/** The box that a job's grid must cover. */
export function coveredBox(cloud: Box, options: DistanceOptions): Box {
  const given = options.bounds ?? options.region;
  if (given) return given;
  const padding = options.padding ?? options.band ?? defaultPadding(cloud, options);
  return {
    min: perAxis((axis) => cloud.min[axis] - padding),
    max: perAxis((axis) => cloud.max[axis] + padding),
  };
}

function gridAtResolution(box: Box, resolution: number): Grid {
  const spacing = longestSide(box) / (resolution - 1);
  const size = perAxis(
    (axis) => Math.max(0, Math.ceil((box.max[axis] - box.min[axis]) / spacing - SNAP)) + 1,
  );
  return { size, origin: [...box.min], spacing: [spacing, spacing, spacing] };
}

function gridAtVoxelSize({ min, max }: Box, spacing: number): Grid {
  const first = perAxis((axis) => Math.floor(min[axis] / spacing + SNAP));
  const size = perAxis((axis) => Math.max(0, Math.ceil(max[axis] / spacing - SNAP) - first[axis]) + 1);
  return { size, origin: perAxis((axis) => first[axis] * spacing), spacing: [spacing, spacing, spacing] };
}

/** The grid for a box. It may be too large for any engine: see `fitsTable`. */
export function planGrid(box: Box, { resolution = DEFAULT_RESOLUTION, voxelSize }: DistanceOptions): Grid {
  if (!Number.isFinite(longestSide(box))) {
    const message = 'The points span more than float64 can hold. Set `bounds` round the part that matters.';
    throw new IsofrontError('invalid-argument', message);
  }
  if (!voxelSize && longestSide(box) === 0) {
    const message =
      'All points lie in one place, so the grid has no size. Set a `padding` above 0, or `bounds`.';
    throw new IsofrontError('invalid-argument', message);
  }
  const grid = voxelSize ? gridAtVoxelSize(box, voxelSize) : gridAtResolution(box, resolution);
  if (grid.spacing[0] < MIN_SPACING || Math.max(longestSide(box), grid.spacing[0]) > MAX_SIDE) {
    const message = `A grid ${longestSide(box)} across, with voxels of ${grid.spacing[0]}, has distances that float32 cannot hold. Rescale the points, or set \`bounds\` round the part that matters.`;
    throw new IsofrontError('invalid-argument', message);
  }
  return grid;
}

/** Whether a grid can be addressed at all, however few of its bricks exist. */
export function fitsTable({ size }: Grid): boolean {
  return Math.max(...size) <= MAX_AXIS_NODES && volumeOf(brickGridSize(size)) <= MAX_TABLE_BRICKS;
}

/** The largest resolution whose grid over `box` can be addressed and has at most `maxBricks` bricks. */
export function largestResolution(box: Box, maxBricks: number): number {
  let [fits, tooLarge] = [2, MAX_AXIS_NODES + 1];
  while (tooLarge - fits > 1) {
    const middle = Math.floor((fits + tooLarge) / 2);
    const grid = gridAtResolution(box, middle);
    if (fitsTable(grid) && volumeOf(brickGridSize(grid.size)) <= maxBricks) fits = middle;
    else tooLarge = middle;
  }
  return fits;
}

/** The error for a grid that does not fit, given the largest resolution that does. */
export function gridTooLarge(grid: Grid, box: Box, largest: number, advice: string): IsofrontError {
  const voxelSize = (longestSide(box) / (largest - 1)).toPrecision(3);
  return new IsofrontError(
    'grid-too-large',
    `A grid of ${grid.size.join(' × ')} nodes is too large for this device. The largest resolution that ` +
      `fits is ${largest}, a voxel size of about ${voxelSize}. ${advice}`,
  );
}
