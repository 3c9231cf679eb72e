/** x, y and z. */
export type Vec3 = [number, number, number];

/** An axis-aligned box, both ends included, in the input's units. */
export interface Box {
  min: Vec3;
  max: Vec3;
}

/** Node (i, j, k) lies at `origin + (i, j, k) * spacing`, in the input's own coordinates. */
export interface Grid {
  /** Nodes along each axis. */
  size: Vec3;
  /** Position of node (0, 0, 0). */
  origin: Vec3;
  /** Distance between nodes, in the input's units. Negative on an axis that a volume's file has flipped. */
  spacing: Vec3;
  /**
   * Only for a volume whose file turns its grid: the unit vectors, at right angles, along which i, j and k run.
   * A node then lies at `origin + i * spacing[0] * axes[0] + j * spacing[1] * axes[1] + k * spacing[2] * axes[2]`.
   */
  axes?: [Vec3, Vec3, Vec3];
}

export type Axis = 0 | 1 | 2;

/** Builds a vector one axis at a time. */
export function perAxis(component: (axis: Axis) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

export function longestSide({ min, max }: Box): number {
  return Math.max(...perAxis((axis) => max[axis] - min[axis]));
}

export function boxesMeet(a: Box, b: Box): boolean {
  return a.min.every((low, axis) => low <= b.max[axis] && b.min[axis] <= a.max[axis]);
}

export function overlapOf(a: Box, b: Box): Box {
  return {
    min: perAxis((axis) => Math.max(a.min[axis], b.min[axis])),
    max: perAxis((axis) => Math.min(a.max[axis], b.max[axis])),
  };
}

export function encloses(outer: Box, inner: Box): boolean {
  return outer.min.every((low, axis) => low <= inner.min[axis] && inner.max[axis] <= outer.max[axis]);
}

/** The number of cells in a block of this size. */
export function volumeOf(size: Vec3): number {
  return size[0] * size[1] * size[2];
}

/** A position this many voxels from a node, or outside the grid, counts as on the node. */
const SLACK = 1e-6;

/** A position as fractional node numbers, or `undefined` outside the grid. */
export function indexOf(
  { size, origin, spacing, axes }: Grid,
  position: ArrayLike<number>,
): Vec3 | undefined {
  const offset = perAxis((axis) => position[axis] - origin[axis]);
  // Map coordinates carry a rounding error of their own.
  const rounding =
    4 * Number.EPSILON * Math.max(Math.abs(origin[0]), Math.abs(origin[1]), Math.abs(origin[2]));
  const index = perAxis((axis) => {
    const along = axes
      ? axes[axis][0] * offset[0] + axes[axis][1] * offset[1] + axes[axis][2] * offset[2]
      : offset[axis];
    const place = along / spacing[axis];
    return Math.abs(place - Math.round(place)) <= SLACK + rounding / Math.abs(spacing[axis])
      ? Math.round(place) + 0
      : place;
  });
  return index.every((place, axis) => place >= 0 && place <= size[axis] - 1) ? index : undefined;
}

/** Whether vectors have unit length and lie at right angles, to the digits that files keep. */
export function areAtRightAngles(axes: Vec3[]): boolean {
  const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  return axes.every((one, i) => axes.every((other, j) => Math.abs(dot(one, other) - Number(i === j)) < 1e-4));
}
