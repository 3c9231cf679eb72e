import { brickGridSize, layOutBricks, type BrickLayout } from '../../core/grid/bricks.ts';
import { volumeOf } from '../../core/grid/grid.ts';
import { fitsTable, gridTooLarge, largestResolution } from '../../core/grid/plan-grid.ts';
import type { SiteStream } from '../../core/solver/engine.ts';
import { reachOf } from '../../core/solver/problem.ts';
import { findBandBricks } from './band.ts';
import type { Plan } from './plan.ts';

const BAND_ADVICE =
  'That is an estimate, as it depends on the points. A narrower band or bounds would allow finer voxels.';

/** Refuses a field that an engine cannot hold, as far as that is known without its points. */
export function checkSize({ header: { grid, band }, box }: Plan, maxBricks: number): void {
  if (band < Infinity) {
    if (!fitsTable(grid)) throw gridTooLarge(grid, box, largestResolution(box, Infinity), BAND_ADVICE);
  } else if (!fitsTable(grid) || volumeOf(brickGridSize(grid.size)) > maxBricks) {
    throw gridTooLarge(
      grid,
      box,
      largestResolution(box, maxBricks),
      'A band or bounds would allow finer voxels.',
    );
  }
}

/** Chooses the bricks, and refuses a band that has too many before anything large is allocated. */
export async function layOut(
  { header, box }: Plan,
  sites: SiteStream,
  maxBricks: number,
  signal: AbortSignal,
): Promise<BrickLayout> {
  const { grid } = header;
  if (header.band === Infinity) return layOutBricks(grid.size);
  const { present, count } = await findBandBricks(sites, grid.size, reachOf(header), signal);
  // A field needs a brick, even if nothing reaches it.
  if (count === 0) present[0] = 1;
  if (count <= maxBricks) return layOutBricks(grid.size, present);
  // Bricks round a surface go with the square of the resolution, and the margin covers the rest.
  const estimate = Math.floor(0.9 * Math.max(...grid.size) * Math.sqrt(maxBricks / count));
  throw gridTooLarge(grid, box, Math.max(estimate, largestResolution(box, maxBricks)), BAND_ADVICE);
}
