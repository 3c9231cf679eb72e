import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import { measure, type MeasuredPath } from './obstacles/measure.ts';
import type { Obstacles } from './obstacles/obstacles.ts';
import { apart, between } from './obstacles/sites.ts';
import { FreeSpace } from './space.ts';
import type { RouteTask } from './task.ts';
import { tighten } from './trace.ts';

/** Voxels by which a corner is moved further than needed, since the segments beside it pass closer. */
const OVERSHOOT = 0.02;

/** Voxels by which a widened path may fall short of the room that it could have. */
export const SHORTFALL = 0.01;

/** The steps of a corner, in voxels, and the directions that it tries. */
const [LONGEST_STEP, SHORTEST_STEP] = [0.5, 0.002];
const DIRECTIONS = 10;
const MAX_TRIES = 40;

/** How often a segment of a voxel may be halved. */
const MAX_HALVINGS = 7;

/** The voxels that a path keeps on top of the clearance in each attempt to pass the scan itself. */
const MARGINS = [0, 0.001, 0.01, 0.04, 0.15, 0.4];

/** Two unit vectors at right angles to a direction, and to each other. */
function acrossOf(along: Vec3): Vec3[] {
  const unitCross = (a: Vec3, b: Vec3): Vec3 => {
    const cross = perAxis((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
    return perAxis((axis) => cross[axis] / Math.hypot(...cross));
  };
  const sizes = along.map(Math.abs);
  const least = sizes.indexOf(Math.min(...sizes));
  const one = unitCross(
    along,
    perAxis((axis) => Number(axis === least)),
  );
  return [one, unitCross(along, one)];
}

/** Moves a corner across the path and away from the sites, until it is `goal` from them or can get no further. */
function climb(corner: Vec3, along: Vec3, goal: number, space: FreeSpace): { place: Vec3; room: number } {
  const { obstacles } = space;
  const [u, v] = acrossOf(along);
  let [place, room] = [corner, obstacles.distance(corner, corner, goal)];
  // A step of less than the room cannot cross a surface.
  let step = Math.min(LONGEST_STEP, room / 2, Math.max(OVERSHOOT, goal - room));
  for (let tries = 0; room < goal && step >= SHORTEST_STEP && tries < MAX_TRIES; tries++) {
    const centre = place;
    for (let direction = 0; direction < DIRECTIONS; direction++) {
      // The directions turn from try to try, so that one of them comes to run along a narrow ridge.
      const angle = (2 * Math.PI * (direction + 0.382 * tries)) / DIRECTIONS;
      const next = perAxis((i) => centre[i] + step * (Math.cos(angle) * u[i] + Math.sin(angle) * v[i]));
      const more = space.allows(next) ? obstacles.distance(next, next, goal, room) : 0;
      if (more > room + step / 100) [place, room] = [next, more];
    }
    if (place === centre) step /= 2;
  }
  return { place, room };
}

/**
 * Bends a path away from the sites, off the nodes, until it keeps `goal` from them or is in the middle of its narrowest
 * gap. Gives `undefined` unless it then keeps `least`.
 * @param lead How much more it keeps where it can.
 */
export async function widen(
  task: RouteTask,
  obstacles: Obstacles,
  given: Vec3[],
  least: number,
  goal: number,
  lead: number = 0,
): Promise<Vec3[] | undefined> {
  const { slicer } = task;
  const space = new FreeSpace(task, obstacles, 0);
  const isCloser = (a: Vec3, b: Vec3, room: number): boolean => obstacles.distance(a, b, room, room) < room;
  // Where corners will move, segments are made short, so that none swings across an obstacle.
  const piecesOf = (a: Vec3, b: Vec3): Vec3[] => {
    if (apart(a, b) <= 1 || !isCloser(a, b, goal + lead + OVERSHOOT)) return [b];
    const middle = between(a, b, 0.5);
    return [...piecesOf(a, middle), ...piecesOf(middle, b)];
  };
  let path = [given[0]];
  for (let at = 1; at < given.length; at++) {
    for (const corner of piecesOf(given[at - 1], given[at])) path.push(corner);
    if (slicer.isDue) await slicer.yield();
  }

  const rooms = new Map([path[0], path[path.length - 1]].map((end) => [end, obstacles.distance(end, end)]));
  for (let halvings = 0; ; halvings++) {
    const moved = [...path];
    for (let at = 1; at < path.length - 1; at++) {
      if (rooms.has(path[at])) continue;
      const along = perAxis((axis) => path[at + 1][axis] - path[at - 1][axis]);
      const { place, room } = climb(path[at], along, goal + lead + OVERSHOOT, space);
      if (room < least) return undefined;
      goal = Math.min(goal, room);
      rooms.set((moved[at] = place), room);
      if (slicer.isDue) await slicer.yield();
    }
    path = [moved[0]];
    for (let at = 1; at < moved.length; at++) {
      const [a, b] = [moved[at - 1], moved[at]];
      const hoped = Math.min(goal + lead, rooms.get(a)!, rooms.get(b)!) - SHORTFALL;
      const needed = halvings < MAX_HALVINGS ? Math.max(least, hoped) : least;
      if (isCloser(a, b, needed) || space.goesUnderground(a, b)) path.push(between(a, b, 0.5));
      path.push(b);
      if (slicer.isDue) await slicer.yield();
    }
    if (path.length === moved.length) return path;
    if (halvings === MAX_HALVINGS) return undefined;
  }
}

/**
 * Pulls a path taut so that it keeps a clearance from every point of the scan. Points that thinning dropped become
 * sites as they are found in its way. Gives `undefined` if they close the way.
 */
export async function settle(
  task: RouteTask,
  obstacles: Obstacles,
  loose: Vec3[],
  clearance: number,
): Promise<MeasuredPath | undefined> {
  const least = clearance - 2 * task.rounding;
  let path: Vec3[] | undefined = loose;
  for (const margin of MARGINS) {
    if (margin > 0) path = await widen(task, obstacles, path, least, clearance + margin);
    if (!path) return undefined;
    path = await tighten(path, new FreeSpace(task, obstacles, clearance + margin), task.slicer);
    const { near, ...measured } = await measure(task, obstacles, path, clearance);
    if (measured.distance >= least) return measured;
    await obstacles.add(near);
  }
  return undefined;
}
