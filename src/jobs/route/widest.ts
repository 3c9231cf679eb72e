import { overlapOf, type Vec3 } from '../../core/grid/grid.ts';
import { crampedFaces, touchesEdge } from './edges.ts';
import { measure, type MeasuredPath } from './obstacles/measure.ts';
import { floodNarrows, nodeRooms, type Door } from './narrows.ts';
import { Obstacles, type Pinch } from './obstacles/obstacles.ts';
import { straightRoute, type CheckRooms, type Failure, type Found } from './shortest.ts';
import { addGround } from './obstacles/solid-ground.ts';
import { FreeSpace } from './space.ts';
import { boxRound, eachPoint, fetchedBox, grown, inVoxels, type RouteTask } from './task.ts';
import { crossMaze } from './times.ts';
import { tighten } from './trace.ts';
import { SHORTFALL, widen } from './widen.ts';
import { windowsFor } from './windows.ts';

/** The most nodes in a window. Their distances are held beside their travel times. */
const MAX_NODES = 2 ** 26;

/** The middle of a gap has less than this many voxels more room than the best chain of nodes through it. */
const MOST_GAIN = 1.5;

/** Voxels more than in its narrowest gap that a path keeps elsewhere, so that it is tightest there and not at any bend. */
const LEAD = 0.1;

/** How often a path is centred again between points that thinning dropped. */
const MAX_CENTRINGS = 3;

/** The widest route. Its `bottleneck` counts solid ground and limits as well as the points. */
export interface Widest extends Found {
  bottleneck: Pinch;
}

/** The distance to the scan from the end that is closer to it, which no route can better. */
async function endsRoom(task: RouteTask): Promise<number> {
  const extent = inVoxels(task.grid, task.points.extent);
  const [ax, ay, az, bx, by, bz] = task.ends.flat();
  for (let reach = 64; ; reach *= 8) {
    const box = grown(boxRound(task.ends), reach);
    let squared = Infinity;
    await eachPoint(task, box, (x, y, z) => {
      const a = (x - ax) ** 2 + (y - ay) ** 2 + (z - az) ** 2;
      squared = Math.min(squared, a, (x - bx) ** 2 + (y - by) ** 2 + (z - bz) ** 2);
    });
    const isWhole = JSON.stringify(overlapOf(box, extent)) === JSON.stringify(extent);
    if (squared <= reach * reach || isWhole) return Math.sqrt(squared);
  }
}

/** Moves a chain of nodes to the middle of its narrowest gap, and pulls the rest taut. */
async function centre(
  task: RouteTask,
  obstacles: Obstacles,
  chain: Vec3[],
  most: number,
): Promise<MeasuredPath> {
  const roomOf = async (path: Vec3[]): Promise<number> => (await obstacles.pinchOf(path)).distance;
  let path = await tighten(chain, new FreeSpace(task, obstacles, await roomOf(chain)), task.slicer);
  for (let round = 1; ; round++) {
    const before = await roomOf(path);
    const least = before - 2 * task.rounding;
    path = (await widen(task, obstacles, path, least, Math.min(most, before + MOST_GAIN), LEAD)) ?? path;
    const hoped = await roomOf(path);
    const { near, ...measured } = await measure(task, obstacles, path, hoped);
    await obstacles.add(near);
    if (measured.distance < hoped - SHORTFALL && round < MAX_CENTRINGS) continue;
    const room = Math.min(hoped, measured.distance);
    const taut = await tighten(path, new FreeSpace(task, obstacles, room + LEAD / 2), task.slicer);
    const again = await measure(task, obstacles, taut, 0);
    return again.distance >= room - task.rounding
      ? { path: taut, place: again.place, distance: again.distance }
      : measured;
  }
}

/** The route with the greatest least clearance. It depends on nothing but the task, so it is found again when asked for. */
export async function widestRoute(task: RouteTask, checkRooms: CheckRooms): Promise<Widest | Failure> {
  const [fetched, ends] = [fetchedBox(task), boxRound(task.ends)];
  const toLimits = [0, 1, 2].flatMap((i) => [ends.min[i] - fetched.min[i], fetched.max[i] - ends.max[i]]);
  const reach = Math.max(0, Math.min(await endsRoom(task), ...toLimits));
  const windows = windowsFor(task, Math.max(reach, 1), MAX_NODES);
  for (const window of windows) {
    const obstacles = await Obstacles.survey(task, window.box, reach, 0);
    checkRooms(obstacles.rooms);
    const warnings = await addGround(task, obstacles, reach, 0);
    const finish = async (route: MeasuredPath, limit?: Found['limit']): Promise<Widest> => {
      const bySites = await obstacles.pinchOf(route.path);
      const bottleneck = bySites.distance < route.distance ? bySites : route;
      return { ...route, obstacles, warnings, limit, bottleneck };
    };
    const most = Math.min(...task.ends.map((end) => obstacles.distance(end, end)));
    const straight = await straightRoute(task, obstacles, most);
    if (straight) return finish(straight);
    if (!window.fits) break;

    const space = new FreeSpace(task, obstacles, 0);
    const doors = task.ends.map((end) =>
      space.doors(end, window).map((node): Door => {
        const onTheWay = Math.hypot(Math.min(most, obstacles.distance(end, node)), 0.5);
        return { node, room: Math.max(space.nodeReach, Math.min(onTheWay, obstacles.distance(node, node))) };
      }),
    );
    const direct = async (): Promise<Widest | Failure> => {
      const route = await straightRoute(task, obstacles, 0);
      return route ? finish(await centre(task, obstacles, route.path, most)) : 'closed';
    };
    if (doors.some(({ length }) => length === 0)) return direct();
    const rooms = await nodeRooms(task, window, obstacles);
    await space.clearGround(window, rooms);
    const { room, reached } = await floodNarrows(task, window, rooms, doors, space.nodeReach);
    const mayWiden = reached.some(({ isOpen }) => isOpen);
    if (mayWiden && window !== windows.at(-1)) continue;
    if (room === undefined) {
      const outcome = await direct();
      return outcome === 'closed' && mayWiden ? 'too-large' : outcome;
    }

    for (let at = 0; at < rooms.length; at++) rooms[at] = Number(rooms[at] >= room);
    const isFree = ([x, y, z]: Vec3): boolean => {
      const { first, size } = window;
      return rooms[x - first[0] + size[0] * (y - first[1] + size[1] * (z - first[2]))] > 0;
    };
    const open = doors.map((each) =>
      each
        .filter((door) => door.room >= room)
        .map(({ node }) => node)
        .filter(isFree),
    );
    const { path } = await crossMaze(task, { nodes: window, speeds: rooms, doors: open });
    // A gap that the straight line takes may lie between the nodes.
    const line = await straightRoute(task, obstacles, (await obstacles.pinchOf(path!)).distance);
    const route = await centre(task, obstacles, line?.path ?? path!, most);
    const isCramped =
      route.distance < most - 1 &&
      crampedFaces(task, window, route.distance + 1).some((face) => reached.includes(face));
    return finish(
      route,
      mayWiden ? 'window' : isCramped || touchesEdge(window, route.path, task) ? 'edge' : undefined,
    );
  }
  return 'too-large';
}
