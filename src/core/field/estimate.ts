import { BRICK_EDGE, BRICK_NODES, brickGridSize } from '../grid/bricks.ts';
import { checkOptions, checkVec3, invalid } from '../job/check-spec.ts';
import type { CloudInfo } from '../cloud.ts';
import { MAX_DENSE_NODES } from './reader.ts';
import { volumeOf, type Grid } from '../grid/grid.ts';
import { coveredBox, planGrid } from '../grid/plan-grid.ts';
import { solvedBox } from '../grid/solved-box.ts';
import { reachOf } from '../solver/problem.ts';
import type { DistanceOptions } from '../job/spec.ts';

/** A node holds a value and a source, of four bytes each. */
const BRICK_BYTES = 8 * BRICK_NODES;

/** What a distance job would make. Memory is that of the nodes while they are solved, without the points. */
export interface FieldEstimate {
  /** The very grid that the job will have. */
  grid: Grid;
  /** Exact without a `band`. With one it is a rough guess, since it depends on where the points lie. */
  bytes: number;
  /** The most that `bytes` can turn out to be. */
  maxBytes: number;
  /** Whether the grid is small enough for `values()` and `export()`. */
  exportable: boolean;
}

/** The grid and memory of a distance job, from what `inspect` said of its cloud. Throws `invalid-argument`. */
export function estimateField(
  cloud: Pick<CloudInfo, 'min' | 'max' | 'points' | 'local' | 'converted'>,
  options: DistanceOptions = {},
): FieldEstimate {
  const box = cloud && solvedBox(cloud);
  const extent = { min: checkVec3(box?.min, 'cloud.min'), max: checkVec3(box.max, 'cloud.max') };
  if (!(cloud.points > 0)) throw invalid('cloud.points', 'a number above 0', cloud.points);
  const checked = checkOptions({ ...options, kind: 'distance' }) as DistanceOptions;
  const grid = planGrid(coveredBox(extent, checked), checked);
  const [x, y, z] = brickGridSize(grid.size);

  const { band = Infinity, radius = 0 } = checked;
  const reach = reachOf({ band, radius, scale: grid.spacing[0] });
  const thickness = (2 * reach) / BRICK_EDGE + 1;
  const most = Math.min(x * y * z, cloud.points * Math.ceil(thickness) ** 3);
  // Takes the scan for a floor and two walls of its box.
  const likely = Math.min(most, Math.ceil((x * y + y * z + z * x) * thickness));
  return {
    grid,
    bytes: likely * BRICK_BYTES,
    maxBytes: most * BRICK_BYTES,
    exportable: volumeOf(grid.size) <= MAX_DENSE_NODES,
  };
}
