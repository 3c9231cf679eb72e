import { perAxis, type Vec3 } from '../../core/grid/grid.ts';

export function cornersOf(path: Float64Array): Vec3[] {
  return Array.from({ length: path.length / 3 }, (_, i) => perAxis((axis) => path[3 * i + axis]));
}
