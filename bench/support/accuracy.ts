import type { Grid } from '../../src/core/grid/grid.ts';
import { seededRandom } from '../../tests/support/clouds.ts';
import { nearestDistance, nodePosition } from '../../tests/support/oracles.ts';
import { atMost, figure, type Row } from './report.ts';

export const CHECKED_NODES = 20_000;

/** The errors that the methods promise, in voxels. */
const PROMISED: Record<string, { mean: number; largest: number } | undefined> = {
  'nearest-point': { mean: 0.005, largest: 0.35 },
  exact: { mean: 0.001, largest: 0.001 },
};

/** Nodes, with their true distances to a cloud. */
export interface Truth {
  grid: Grid;
  /** Indices into the dense values. */
  nodes: number[];
  /** Their x, y and z. */
  places: number[];
  distances: number[];
}

function randomNodes({ size }: Grid): number[] {
  const random = seededRandom(1);
  return Array.from({ length: CHECKED_NODES }, () => Math.floor(random() * size[0] * size[1] * size[2]));
}

/** Asks a k-d tree about some nodes: by default, random ones. */
export function truthAt(grid: Grid, positions: Float64Array, nodes: number[] = randomNodes(grid)): Truth {
  const nearest = nearestDistance(positions);
  const places = nodes.map((node) => nodePosition(grid, node));
  return { grid, nodes, places: places.flat(), distances: places.map((place) => nearest(...place)) };
}

/** The mean and largest error in voxels. Beside them, what the method promises. */
export function errorCells({ grid, distances }: Truth, values: number[], method: string): Row {
  const promised = PROMISED[method];
  const errors = distances.map((distance, i) => Math.abs(values[i] - distance) / grid.spacing[0]);
  const mean = errors.reduce((sum, error) => sum + error) / errors.length;
  const largest = errors.reduce((most, error) => Math.max(most, error));
  return {
    'Mean error': promised ? atMost(mean, promised.mean) : figure(mean),
    'Largest error': promised ? atMost(largest, promised.largest) : figure(largest),
  };
}
