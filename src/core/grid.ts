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
  /** Distance between nodes, in the input's units. */
  spacing: Vec3;
}

export type Axis = 0 | 1 | 2;

/** Builds a vector one axis at a time. */
export function perAxis(component: (axis: Axis) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

/** The number of cells in a block of this size. */
export function volumeOf(size: Vec3): number {
  return size[0] * size[1] * size[2];
}
