import type { Grid, Vec3 } from '../../src/core/grid/grid.ts';
import { seededRandom } from './clouds.ts';

/** The speed at node (x, y, z) of a cube with `n` nodes to the side. */
type SpeedMap = (n: number) => (x: number, y: number, z: number) => number;

export const SPEED_MAPS: Record<string, SpeedMap> = {
  constant: () => () => 1,
  layers: (n) => (_x, _y, z) => [1, 4, 2][Math.floor((3 * z) / n)],
  waves:
    (n) =>
    (...node) =>
      6 + 5 * node.reduce((product, at) => product * Math.sin((4 * Math.PI * at) / n), 1),
  random() {
    const random = seededRandom(11);
    return () => 1000 ** random();
  },
  /** Seven walls across x, open at opposite ends by turns. */
  maze: (n) => (x, y) => {
    const wall = (8 * x) / n;
    return Number(!(Number.isInteger(wall) && wall > 0 && (wall % 2 ? y < n - n / 12 : y >= n / 12)));
  },
};

export function speedVolume(grid: Grid, speedAt: (x: number, y: number, z: number) => number) {
  const [nx, ny, nz] = grid.size;
  return {
    grid,
    values: new Float32Array(nx * ny * nz).map((_, i) =>
      speedAt(i % nx, Math.floor(i / nx) % ny, Math.floor(i / (nx * ny))),
    ),
  };
}

export function unitGrid(...size: Vec3): Grid {
  return { size, origin: [0, 0, 0], spacing: [1, 1, 1] };
}
