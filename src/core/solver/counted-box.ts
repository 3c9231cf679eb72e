import { perAxis, type Box } from '../grid/grid.ts';
import { planGrid } from '../grid/plan-grid.ts';
import type { DistanceOptions } from '../job/spec.ts';
import { reachOf } from './problem.ts';

/** Float32 squares of distances hold up to about this many voxels. */
const FURTHEST = 1e15;

/** The box outside which no point counts for a job with `bounds` or a `region`. */
export function countedBox(options: DistanceOptions): Box | undefined {
  const { bounds, region, band = Infinity, radius = 0 } = options;
  if (!region) return bounds;
  const { origin, size, spacing } = planGrid(region, options);
  const reach = Math.min(reachOf({ band, radius, scale: spacing[0] }), FURTHEST);
  return {
    min: perAxis((axis) => origin[axis] - reach * spacing[0]),
    max: perAxis((axis) => origin[axis] + (size[axis] - 1 + reach) * spacing[0]),
  };
}

/** The same, if it can leave anything out. */
export function neededBox(options: DistanceOptions): Box | undefined {
  return options.region && options.band === undefined ? undefined : countedBox(options);
}
