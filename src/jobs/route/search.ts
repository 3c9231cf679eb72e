import { BRICK_NODES, brickGridSize } from '../../core/grid/bricks.ts';
import { IsofrontError } from '../../core/errors.ts';
import { perAxis, volumeOf, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import type { JobContext } from '../context.ts';
import { apart } from './sites.ts';
import type { FreeSpace, NodeBox } from './space.ts';
import { descend, lengthOf, readTimes, tighten, type TimeAt } from './trace.ts';
import { SOLVE_START, solveField } from '../solve-field.ts';
import { seedTravelTime } from '../travel-time/speed-field.ts';
import type { TimeSlicer } from '../../core/time-slicer.ts';

/** A grid of up to this many bricks (256³ nodes) is solved whole, which is never done twice. */
const SMALL_BRICKS = 2 ** 15;

/** The most nodes in one solve. Speeds, times and the engine's own copy then take about 2 GB. */
const MAX_NODES = 512 ** 3;

/** The least room round the ends in the first box, in voxels. */
const FIRST_MARGIN = 8;

/** A route to be found, with its ends in voxels. */
interface Search {
  grid: Grid;
  from: Vec3;
  to: Vec3;
  space: FreeSpace;
  slicer: TimeSlicer;
  context: JobContext;
}

/** The field's coordinates of a place in voxels. */
export function positionOf({ origin, spacing }: Grid, place: Vec3): Vec3 {
  return perAxis((axis) => origin[axis] + place[axis] * spacing[axis]);
}

function bricksIn(size: Vec3): number {
  return volumeOf(brickGridSize(size));
}

/** The boxes to try, with twice the margin each time, up to the whole grid or the largest that can be solved. */
function boxesFor({ grid, from, to, space, context }: Search): NodeBox[] {
  const most = Math.min(context.engine.maxBricks, MAX_NODES / BRICK_NODES);
  if (bricksIn(grid.size) <= Math.min(most, SMALL_BRICKS)) return [{ first: [0, 0, 0], size: grid.size }];
  const boxes: NodeBox[] = [];
  for (let margin = FIRST_MARGIN + space.reach; ; margin *= 2) {
    const first = perAxis((axis) => Math.max(0, Math.floor(Math.min(from[axis], to[axis]) - margin)));
    const size = perAxis(
      (axis) =>
        Math.min(grid.size[axis], Math.ceil(Math.max(from[axis], to[axis]) + margin) + 1) - first[axis],
    );
    if (bricksIn(size) > most) return boxes;
    boxes.push({ first, size });
    if (volumeOf(size) === volumeOf(grid.size)) return boxes;
  }
}

function gridOf(grid: Grid, { first, size }: NodeBox): Grid {
  return { size, origin: positionOf(grid, first), spacing: grid.spacing };
}

/** Drops the boxes before the one that the checkpoint holds, and a checkpoint that holds none of them. */
async function boxesLeft(search: Search): Promise<NodeBox[]> {
  const { checkpoints } = search.context;
  const boxes = boxesFor(search);
  const saved = await checkpoints.load().catch((error: unknown) => {
    // Solving meets the same damage, and tells the user.
    if (error instanceof IsofrontError && error.code === 'storage-damaged') return undefined;
    throw error;
  });
  if (!saved) return boxes;
  const key = ({ origin, size }: Grid): string => [origin, size].join();
  const resumed = boxes.findIndex((box) => key(gridOf(search.grid, box)) === key(saved.header.grid));
  if (resumed < 0) await checkpoints.discard();
  return boxes.slice(Math.max(0, resumed));
}

/** The faces of a box that have more of the grid behind them. */
function openFaces({ first, size }: NodeBox, grid: Grid): { axis: number; at: number }[] {
  return [0, 1, 2].flatMap((axis) => [
    ...(first[axis] > 0 ? [{ axis, at: first[axis] }] : []),
    ...(first[axis] + size[axis] < grid.size[axis] ? [{ axis, at: first[axis] + size[axis] - 1 }] : []),
  ]);
}

/** No route that leaves the box is shorter than the line from one end to the other's mirror image in a face. */
function shortestOutside(box: NodeBox, { grid, from, to }: Search): number {
  const mirrored = openFaces(box, grid).map(({ axis, at }) =>
    perAxis((other) => (other === axis ? 2 * at - to[other] : to[other])),
  );
  return Math.min(...mirrored.map((image) => apart(from, image)));
}

/** Whether the front got to a face through which it could have gone on. */
async function leaves(box: NodeBox, timeAt: TimeAt, { grid, slicer }: Search): Promise<boolean> {
  const node: Vec3 = [0, 0, 0];
  for (const { axis, at } of openFaces(box, grid)) {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    node[axis] = at;
    for (node[u] = box.first[u]; node[u] < box.first[u] + box.size[u]; node[u]++)
      for (node[v] = box.first[v]; node[v] < box.first[v] + box.size[v]; node[v]++)
        if (timeAt(node) < Infinity) return true;
    await slicer.yield();
  }
  return false;
}

async function solveBox(
  box: NodeBox,
  sources: Vec3[],
  { grid, space, slicer, context }: Search,
): Promise<TimeAt> {
  await solveField(context, async () => {
    const values = await space.speeds(box, slicer, (fraction) =>
      context.progress('seed', SOLVE_START * fraction),
    );
    const places = sources.map((node) => positionOf(grid, node));
    return seedTravelTime({ grid: gridOf(grid, box), values }, places, 0, context);
  });
  context.progress('trace', 0.95);
  const solved = await context.checkpoints.load();
  if (!solved)
    throw new IsofrontError('storage-damaged', 'The travel times were lost. Submit the route again.');
  return readTimes(solved, box, slicer);
}

/** The corners of the shortest route through the free nodes, or `undefined` if there is none. */
export async function searchRoute(search: Search): Promise<Vec3[] | undefined> {
  const { grid, from, to, space, slicer, context } = search;
  const [starts, sources] = [space.doors(from, grid.size), space.doors(to, grid.size)];
  if (starts.length === 0 || sources.length === 0) return undefined;
  let path: Vec3[] | undefined;
  for (const box of await boxesLeft(search)) {
    const timeAt = await solveBox(box, sources, search);
    const cost = (node: Vec3): number => timeAt(node) + apart(from, node) * grid.spacing[0];
    const start = starts.reduce((best, node) => (cost(node) < cost(best) ? node : best));
    if (timeAt(start) < Infinity)
      path = await tighten([from, ...(await descend(start, timeAt, slicer)), to], space, slicer);
    const isFinal = path
      ? lengthOf(path) <= shortestOutside(box, search)
      : !(await leaves(box, timeAt, search));
    await context.checkpoints.discard();
    if (isFinal) return path;
  }
  if (!path) {
    throw new IsofrontError(
      'grid-too-large',
      `The search for this route needs more of the field's ${grid.size.join(' × ')} nodes than can be solved at once. ` +
        'Choose ends closer together, or solve the field again with bounds or a lower resolution.',
    );
  }
  context.warn(
    'Only the part of the field round the two ends could be searched. A shorter route may lie outside it.',
  );
  return path;
}
