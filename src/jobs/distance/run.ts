import { brickGridSize, layOutBricks, type BrickLayout } from '../../core/grid/bricks.ts';
import type { Cloud, CloudInfo, PointTap } from '../../core/cloud.ts';
import { startAt, type FieldSolve } from '../../core/solver/engine.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { perAxis, volumeOf, type Box, type Grid, type Vec3 } from '../../core/grid/grid.ts';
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
import { seedRegion } from './region.ts';
import { CloudSites } from './sites.ts';
import { SOLVE_START, solveField } from '../solve-field.ts';

/** The shares of the progress bar at which reading, and finding a band's bricks, end. */
const READ_END = 0.1;
const BAND_END = 0.13;

/** Positions are float32 in voxels, which keeps a thousandth of one up to here. */
const EXACT_NODES = 2 ** 14;
const LONG_GRID = `The grid is more than ${EXACT_NODES} nodes long, so at its far end float32 leaves errors of up to 0.004 voxel. Solve it as several regions for 0.001.`;

/** Float32 squares of distances hold up to about this many voxels. */
const FURTHEST = 1e15;

/** The box round all points that can matter to a region. */
function reachedBox(header: FieldHeader): Box {
  const { origin, size } = header.grid;
  const reach = Math.min(reachOf(header), FURTHEST);
  return {
    min: perAxis((axis) => origin[axis] - reach * header.scale),
    max: perAxis((axis) => origin[axis] + (size[axis] - 1 + reach) * header.scale),
  };
}

function describe(grid: Grid, box: Box, cloud: CloudInfo, options: DistanceOptions): FieldHeader {
  const { update = 'nearest-point', radius = 0, band = Infinity } = options;
  const { min, max } = cloud.local ?? cloud;
  const inBox = (place: Vec3): Vec3 =>
    perAxis((axis) => Math.min(Math.max(place[axis], box.min[axis]), box.max[axis]));
  const missesBox = min.some((low, axis) => low > box.max[axis] || max[axis] < box.min[axis]);
  const extent = missesBox ? box : { min: inBox(min), max: inBox(max) };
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
  maxBricks: number,
  context: JobContext,
): Promise<BrickLayout> {
  const { grid } = header;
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
  // A field needs a brick, even if nothing reaches it.
  if (count === 0) present[0] = 1;
  if (count <= maxBricks) return layOutBricks(grid.size, present);
  // Bricks round a surface go with the square of the resolution, and the margin covers the rest.
  const estimate = Math.floor(0.9 * Math.max(...grid.size) * Math.sqrt(maxBricks / count));
  throw gridTooLarge(grid, box, Math.max(estimate, largestResolution(box, maxBricks)), advice);
}

/** Opens the job's cloud, which takes a pass over it. */
async function openCloud(options: DistanceOptions, context: JobContext, tap?: PointTap): Promise<Cloud> {
  context.progress('read', 0);
  const cloud = await openClouds(context.points(), {
    signal: context.signal,
    columns: options.columns,
    loadLazWasm: () => context.loadLazWasm(),
    onPoints: (_, batch) => tap?.preview(batch),
    onProgress: (fraction) => context.progress('read', READ_END * fraction),
  });
  for (const warning of cloud.info.warnings) {
    if (!(options.bounds ?? options.region) || warning !== STRAYS_WARNING) context.warn(warning);
  }
  return tap?.follow(cloud) ?? cloud;
}

/** The points of a cloud that count for a field. At the end of a pass it says how many `bounds` left out. */
function sitesOf(
  cloud: Cloud,
  header: FieldHeader,
  options: DistanceOptions,
  context: JobContext,
): CloudSites {
  const box = options.region ? reachedBox(header) : coveredBox(cloud.info.local ?? cloud.info, options);
  return new CloudSites(cloud, header.grid, box, (used) => {
    // A region with nothing within its band is a field that reads as the band.
    if (options.region && header.band < Infinity) return;
    if (used === 0) throw noPointInBounds(cloud.info);
    const { points } = cloud.info;
    if (used < points)
      context.warn(`${points - used} of ${points} points lie outside the bounds, and were left out.`);
  });
}

async function seed(options: DistanceOptions, context: JobContext, tap?: PointTap): Promise<FieldSolve> {
  const { engine, cpu, signal } = context;
  const cloud = await openCloud(options, context, tap);
  const box = coveredBox(cloud.info.local ?? cloud.info, options);
  const header = describe(planGrid(box, options), box, cloud.info, options);
  const sites = sitesOf(cloud, header, options, context);
  const maxBricks = options.region ? Math.min(engine.maxBricks, cpu.maxBricks) : engine.maxBricks;
  const layout = await layOut(header, box, sites, maxBricks, context);
  const problem = problemOf(header, layout);
  if (header.update === 'exact') {
    if (Math.max(...header.grid.size) > EXACT_NODES) context.warn(LONG_GRID);
    sites.onProgress = undefined;
    return { header, layout, solve: await cpu.exact(problem, sites, undefined, signal) };
  }

  context.progress('seed', BAND_END);
  sites.onProgress = (fraction): void =>
    context.progress('seed', BAND_END + (SOLVE_START - BAND_END) * fraction);
  const seeding = options.region ? seedRegion(problem, sites, context) : engine.seed(problem, sites, signal);
  return { header, layout, solve: await seeding };
}

/** Turns a point cloud into its distance field. */
export async function runDistance(options: DistanceOptions, context: JobContext): Promise<void> {
  if (options.update !== 'exact') {
    return solveField(context, () => {
      const tap = context.tapPoints?.();
      return seed(options, context, tap).finally(() => tap?.close());
    });
  }
  // The exact method reads as it solves.
  let tap: PointTap | undefined;
  const { cpu, signal } = context;
  await solveField(
    { ...context, engine: cpu },
    () => seed(options, { ...context, engine: cpu }, (tap = context.tapPoints?.())),
    async (checkpoint) => {
      const { header, layout } = checkpoint;
      const sites = sitesOf(await openCloud(options, context), header, options, context);
      return cpu.exact(problemOf(header, layout), sites, startAt(checkpoint), signal);
    },
  ).finally(() => tap?.close());
}
