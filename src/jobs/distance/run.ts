import { brickGridSize, layOutBricks, type BrickLayout } from '../../core/grid/bricks.ts';
import type { CloudInfo, PointTap } from '../../core/cloud.ts';
import type { FieldSolve } from '../../core/solver/engine.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { perAxis, volumeOf, type Box, type Grid } from '../../core/grid/grid.ts';
import { crsOf } from '../../core/grid/local-frame.ts';
import {
  coveredBox,
  fitsTable,
  gridTooLarge,
  largestResolution,
  planGrid,
} from '../../core/grid/plan-grid.ts';
import { problemOf, reachOf } from '../../core/solver/problem.ts';
import type { DistanceOptions } from '../../core/job/spec.ts';
import { openClouds, STRAYS_WARNING } from '../../cloud/open-clouds.ts';
import { findBandBricks } from './band.ts';
import type { JobContext } from '../context.ts';
import { CloudSites } from './sites.ts';
import { SOLVE_START, solveField } from '../solve-field.ts';

/** The shares of the progress bar at which reading, and finding a band's bricks, end. */
const READ_END = 0.1;
const BAND_END = 0.13;

function describe(grid: Grid, box: Box, cloud: CloudInfo, options: DistanceOptions): FieldHeader {
  const { update = 'nearest-point', radius = 0, band = Infinity } = options;
  const { min, max } = cloud.local ?? cloud;
  const extent = {
    min: perAxis((axis) => Math.max(min[axis], box.min[axis])),
    max: perAxis((axis) => Math.min(max[axis], box.max[axis])),
  };
  const { hasColor, crs, unit, local } = cloud;
  const frame = local ? { frame: local.frame, crs: crsOf(local.frame), unit: 'metre' } : { crs, unit };
  return { grid, update, scale: grid.spacing[0], radius, band, extent, hasColor, ...frame };
}

function noPointInBounds(cloud: CloudInfo): IsofrontError {
  const { min, max } = cloud.local ?? cloud;
  const message = `No point lies within \`bounds\`. The cloud runs from (${min.join(', ')}) to (${max.join(', ')}): move or widen the bounds.`;
  return new IsofrontError('empty-input', message);
}

/** Chooses the bricks, and refuses a field that the engine cannot hold before anything large is allocated. */
async function layOut(
  header: FieldHeader,
  box: Box,
  sites: CloudSites,
  context: JobContext,
): Promise<BrickLayout> {
  const { grid } = header;
  const { maxBricks } = context.engine;
  if (header.band === Infinity) {
    if (fitsTable(grid) && volumeOf(brickGridSize(grid.size)) <= maxBricks) return layOutBricks(grid.size);
    throw gridTooLarge(
      grid,
      box,
      largestResolution(box, maxBricks),
      'A band or bounds would allow finer voxels.',
    );
  }
  const advice =
    'That is an estimate, as it depends on the points. A narrower band or bounds would allow finer voxels.';
  if (!fitsTable(grid)) throw gridTooLarge(grid, box, largestResolution(box, Infinity), advice);

  sites.onProgress = (fraction): void =>
    context.progress('seed', READ_END + (BAND_END - READ_END) * fraction);
  const { present, count } = await findBandBricks(sites, grid.size, reachOf(header), context.signal);
  if (count <= maxBricks) return layOutBricks(grid.size, present);
  // Bricks round a surface go with the square of the resolution, and the margin covers the rest.
  const estimate = Math.floor(0.9 * Math.max(...grid.size) * Math.sqrt(maxBricks / count));
  throw gridTooLarge(grid, box, Math.max(estimate, largestResolution(box, maxBricks)), advice);
}

async function seed(options: DistanceOptions, context: JobContext, tap?: PointTap): Promise<FieldSolve> {
  const { engine, signal } = context;
  context.progress('read', 0);
  const cloud = await openClouds(context.points(), {
    signal,
    columns: options.columns,
    loadLazWasm: () => context.loadLazWasm(),
    onPoints: (_, batch) => tap?.preview(batch),
    onProgress: (fraction) => context.progress('read', READ_END * fraction),
  });
  for (const warning of cloud.info.warnings) {
    if (!options.bounds || warning !== STRAYS_WARNING) context.warn(warning);
  }

  const box = coveredBox(cloud.info.local ?? cloud.info, options);
  const header = describe(planGrid(box, options), box, cloud.info, options);
  const sites = new CloudSites(tap?.follow(cloud) ?? cloud, header.grid, box);
  const layout = await layOut(header, box, sites, context);
  if (layout.bricks === 0) throw noPointInBounds(cloud.info);

  context.progress('seed', BAND_END);
  sites.onProgress = (fraction): void =>
    context.progress('seed', BAND_END + (SOLVE_START - BAND_END) * fraction);
  const solve = await engine.seed(problemOf(header, layout), sites, signal);
  if (sites.used === 0) {
    solve.destroy();
    throw noPointInBounds(cloud.info);
  }
  if (sites.used < sites.points) {
    context.warn(
      `${sites.points - sites.used} of ${sites.points} points lie outside the bounds, and were left out.`,
    );
  }
  return { header, layout, solve };
}

/** Turns a point cloud into its distance field. */
export function runDistance(options: DistanceOptions, context: JobContext): Promise<void> {
  return solveField(context, () => {
    const tap = context.tapPoints?.();
    return seed(options, context, tap).finally(() => tap?.close());
  });
}
