import { IsofrontError, type Bottleneck } from '../../core/errors.ts';
import { perAxis, type Box, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import type { RouteData, RouteOptions, Vehicle } from '../../core/job/route.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import type { SourceScan } from '../context.ts';
import { END_NAMES } from '../route/task.ts';
import { lengthOf } from '../route/trace.ts';
import { allowedBox, SourcePoints, type PointsContext } from '../source-points.ts';
import { bottlenecksOf } from './bottlenecks.ts';
import { cellAt, cellsOver, type Cells } from './cells.ts';
import { drive, positionOf, type Trip } from './drive.ts';
import type { Corner } from './path.ts';
import { roomFor, roomOn } from './room.ts';
import { checkInside, readTerrain, stepOf, TERRAIN_END } from './terrain.ts';

/** A voxel's side is cut into up to this many cells, as long as there are no more than this many in all. */
const MAX_PARTS = 4;
const FEW_CELLS = 2 ** 19;

/** No gap in a lattice has room for this many of its spacings. */
const LEAST_SPACINGS = 0.75;

const PART_ONLY =
  "Only the part of the scan within the field's box was fetched, so the route knows of nothing above that box.";
const SHAPED_BY_BOX =
  "The route runs along the edge of the field's box. A shorter or wider one may lie outside it.";

/** The box of the path, and the ground beyond it on which the vehicle's side may run or which sets its room. */
function cellsFor(box: Box, grid: Grid, points: SourcePoints, { width }: Vehicle, ends: Vec3[]): Cells {
  const voxel = grid.spacing[0];
  const longest = Math.max(box.max[0] - box.min[0], box.max[1] - box.min[1]);
  const margin = Math.max(longest / 8, width === 'widest' ? 0 : width);
  const { min, max } = points.known ?? points.extent;
  const covered = {
    min: perAxis((axis) =>
      Math.min(Math.max(box.min[axis] - margin, min[axis]), ...ends.map((end) => end[axis])),
    ),
    max: perAxis((axis) =>
      Math.max(Math.min(box.max[axis] + margin, max[axis]), ...ends.map((end) => end[axis])),
    ),
  };
  const { nx, ny } = cellsOver(covered, grid, 1);
  const { extent, count } = points;
  const spacing = Math.sqrt(((extent.max[0] - extent.min[0]) * (extent.max[1] - extent.min[1])) / count);
  const parts = Math.min(MAX_PARTS, Math.sqrt(FEW_CELLS / (nx * ny)), (3 * voxel) / spacing);
  return cellsOver(covered, grid, Math.max(1, Math.floor(parts)));
}

function shown(place: Vec3): string {
  return `(${place.map((part) => Number(part.toFixed(2))).join(', ')})`;
}

/** Names the ends at which the vehicle cannot even stand. */
async function crampedEnds({ terrain, ends, slicer }: Trip, { width, height }: Vehicle): Promise<string[]> {
  const radius = width === 'widest' ? 0 : width / 2 / terrain.ground.cells.side;
  const { distance } = await roomFor(terrain, { height, least: radius, reach: radius }, new Set(), slicer);
  return END_NAMES.filter((_, i) => distance[ends[i].node] === 0 || distance[ends[i].node] < radius);
}

async function noRoute(trip: Trip, vehicle: Vehicle): Promise<IsofrontError> {
  const { width, height } = vehicle;
  const [cramped, bottlenecks] = [await crampedEnds(trip, vehicle), await bottlenecksOf(trip, vehicle)];
  const cause = cramped.length > 0 ? ` It has no room to stand at the route's ${cramped.join(' or ')}.` : '';
  const sizeOf = (size: Bottleneck): string => `${size.width} wide and ${size.height} high`;
  const sizes = [...new Set(bottlenecks.map(sizeOf))].map((size) => {
    const places = bottlenecks.filter((each) => sizeOf(each) === size).map(({ place }) => shown(place));
    return `${size} would pass at ${places.join(' and ')}`;
  });
  const advice =
    sizes.length > 0
      ? `One ${sizes.join('; one ')}.`
      : 'Move the ends into the open, raise `step` for rough ground, or solve the field with finer voxels.';
  const size = width === 'widest' ? `${height} high` : `${width} wide and ${height} high`;
  return new IsofrontError('no-route', `No vehicle ${size} gets through.${cause} ${advice}`, { bottlenecks });
}

function notJoined(to: Vec3): IsofrontError {
  return new IsofrontError(
    'no-route',
    `The ground at the end, ${shown(to)}, does not join that at the start. A wall, a step, a steep slope or ground that ` +
      'the scanner never saw lies between. Check the ends, or raise `step` for rough ground.',
  );
}

/** Finds the shortest way for an upright cylinder over the ground of a field's scan. */
export async function runVehicleRoute(
  { from, to, vehicle }: Pick<RouteOptions, 'from' | 'to'> & { vehicle: Vehicle },
  source: SourceScan,
  context: PointsContext,
): Promise<RouteData> {
  const { grid, unit } = source.header;
  const box = allowedBox(source);
  const places = [
    { name: "route's start", place: from },
    { name: "route's end", place: to },
  ];
  for (const place of places) checkInside(place, box);
  context.progress('read', 0);
  const points = await SourcePoints.open(source, context);
  if (points.known && points.known.max[2] < points.extent.max[2]) context.warn(PART_ONLY);
  const cells = cellsFor(box, grid, points, vehicle, [from, to]);
  const terrain = await readTerrain(points, cells, stepOf(vehicle.step, unit), places, context);

  const { ground, footings } = terrain;
  const inCells = ([x, y]: Vec3): Vec3 => [(x - cells.left) / cells.side, (y - cells.front) / cells.side, 0];
  const [start, end] = [from, to]
    .map(inCells)
    .map(([u, v], i): Corner => ({ u, v, node: ground.nearest(cellAt(cells, u, v), footings[i].z) }));
  if (end.node < 0 || Math.abs(ground.levelOf(end.node) - footings[1].z) > 2 * ground.rise)
    throw notJoined(to);
  const slicer = new TimeSlicer(context.signal);
  let searches = 0;
  const trip: Trip = {
    terrain,
    points,
    ends: [start, end],
    box: { min: inCells(box.min), max: inCells(box.max) },
    edges: await roomOn(ground, () => false, slicer),
    leastRadius: Math.max(LEAST_SPACINGS * terrain.spacing, grid.spacing[0] / 2 / cells.side),
    slicer,
    onSearch: () => context.progress('update', 1 - (1 - TERRAIN_END) * 0.8 ** searches++),
  };
  const found = await drive(trip, vehicle);
  if (!found) throw await noRoute(trip, vehicle);

  const { min, max } = trip.box;
  const isAtEdge = found.path
    .slice(1, -1)
    .some(({ u, v }) => Math.min(u - min[0], v - min[1], max[0] - u, max[1] - v) < 1);
  if (isAtEdge) context.warn(SHAPED_BY_BOX);
  const path = found.path.map((vertex) => positionOf(trip, vertex));
  path[0].splice(0, 2, from[0], from[1]);
  path[path.length - 1].splice(0, 2, to[0], to[1]);
  return {
    path: Float64Array.from(path.flat()),
    length: lengthOf(path),
    minClearance: found.clearance.value * cells.side,
    tightest: positionOf(trip, found.clearance.place),
    minHeadroom: found.headroom.value,
  };
}
