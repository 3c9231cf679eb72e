import type { HeadroomMap, HeadroomOptions } from '../../core/job/headroom.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import type { SourceScan } from '../context.ts';
import { allowedBox, SourcePoints, type PointsContext } from '../source-points.ts';
import { cellsOver } from './cells.ts';
import { closeRoofs } from './roofs.ts';
import { checkInside, readTerrain, stepOf, TERRAIN_END } from './terrain.ts';

const SEVERAL_LEVELS =
  'The ground runs over itself in places, as at a bridge or between storeys. There the map has the level with the least headroom.';
const PART_ONLY =
  "Only the part of the scan within the field's box was fetched, so the map knows of nothing above that box.";

/** Maps the free height over the ground that joins a place, on the field's own grid. */
export async function runHeadroom(
  options: HeadroomOptions,
  source: SourceScan,
  context: PointsContext,
): Promise<HeadroomMap> {
  const { grid, unit } = source.header;
  const start = { name: 'start', place: options.from };
  checkInside(start, allowedBox(source));
  const cells = cellsOver(allowedBox({ ...source, options: {} }), grid, 1);
  context.progress('read', 0);
  const points = await SourcePoints.open(source, context);
  if (points.known && points.known.max[2] < points.extent.max[2]) context.warn(PART_ONLY);
  const terrain = await readTerrain(points, cells, stepOf(options.step, unit), [start], context);
  const { ground, top, ceiling } = terrain;

  context.progress('update', TERRAIN_END);
  await closeRoofs(terrain, new TimeSlicer(context.signal));
  const values = new Float32Array(cells.nx * cells.ny).fill(NaN);
  const heights = values.slice();
  const base = ground.levelOf(0);
  let hasLevels = false;
  for (let node = 0; node < ground.count; node++) {
    const [cell, free] = [ground.cell[node], ceiling[node] - top[node]];
    hasLevels ||= Math.abs(ground.levelOf(node) - base - heights[cell]) > 10 * ground.rise;
    if (free >= values[cell]) continue;
    values[cell] = free;
    heights[cell] = ground.levelOf(node) + top[node] - base;
  }
  if (hasLevels) context.warn(SEVERAL_LEVELS);
  return {
    grid: {
      size: [cells.nx, cells.ny, 1],
      origin: [grid.origin[0], grid.origin[1], base],
      spacing: grid.spacing,
    },
    values,
    ground: heights,
  };
}
