import { perAxis } from '../../core/grid/grid.ts';
import { SOLVE_START } from '../solve-field.ts';
import { mayCutOutside, touchesEdge } from './edges.ts';
import { measure, type MeasuredPath } from './obstacles/measure.ts';
import { Obstacles } from './obstacles/obstacles.ts';
import { apart } from './obstacles/sites.ts';
import { addGround } from './obstacles/solid-ground.ts';
import { FreeSpace } from './space.ts';
import type { RouteTask } from './task.ts';
import { crossMaze, gridOf, savedHeader } from './times.ts';
import { lengthOf, type TimeAt } from './trace.ts';
import { settle } from './widen.ts';
import { someNodeOf, windowsFor, type Window } from './windows.ts';

/**
 * What the nodes keep on top of the clearance, as a share of the gap between sites, each time that the scan closes a way
 * that the sites left open. With the whole gap, no point can be in the way.
 */
const SPARES = [0, 0.1, 0.3, 0.6, 1];

/** A route, with what it was found among. */
export interface Found extends MeasuredPath {
  obstacles: Obstacles;
  warnings: string[];
  /** What may have kept the search from a better route. */
  limit?: 'edge' | 'window';
}

/** Why there is none. */
export type Failure = 'closed' | 'too-large';

/** Refuses ends that are too close to the scan, given their distances from it. */
export type CheckRooms = (rooms: number[]) => void;

/** Drops the windows before the one that the checkpoint holds. */
async function windowsLeft(task: RouteTask, windows: Window[]): Promise<Window[]> {
  const saved = (await savedHeader(task))?.grid;
  const resumed = windows.findIndex((window) => {
    const { origin, size } = gridOf(task, window);
    return [origin, size].join() === [saved?.origin, saved?.size].join();
  });
  return windows.slice(Math.max(0, resumed));
}

/** No route that leaves a window is shorter than the line from one end to the other's mirror image in a face. */
function shortestOutside({ faces }: Window, { ends: [from, to] }: RouteTask): number {
  const mirrored = faces
    .filter(({ isOpen }) => isOpen)
    .map(({ axis, at }) => perAxis((other) => (other === axis ? 2 * at - to[other] : to[other])));
  return Math.min(...mirrored.map((image) => apart(from, image)));
}

/** Whether the front got to a face through which it could have gone on. */
async function leaves(window: Window, timeAt: TimeAt, task: RouteTask): Promise<boolean> {
  for (const face of window.faces)
    if (face.isOpen && (await someNodeOf(window, face, task, (node) => timeAt(node) < Infinity))) return true;
  return false;
}

/** The straight line between the ends, if it keeps a clearance. */
export async function straightRoute(
  task: RouteTask,
  obstacles: Obstacles,
  clearance: number,
): Promise<MeasuredPath | undefined> {
  const least = clearance - 2 * task.rounding;
  if (!new FreeSpace(task, obstacles, least).isClear(...task.ends)) return undefined;
  const { near, ...measured } = await measure(task, obstacles, task.ends, clearance);
  if (measured.distance >= least) return measured;
  await obstacles.add(near);
  return undefined;
}

/** The shortest route through the nodes of a window, or else whether a larger window could have one. */
async function searchWindow(
  task: RouteTask,
  window: Window,
  obstacles: Obstacles,
  clearance: number,
): Promise<(MeasuredPath & Pick<Found, 'limit'>) | 'closed' | 'open'> {
  const { context } = task;
  for (const spare of SPARES) {
    const space = new FreeSpace(task, obstacles, clearance, spare * obstacles.gap);
    const doors = task.ends.map((end) => space.doors(end, window));
    if (doors.some(({ length }) => length === 0)) break;
    const speeds = await space.speeds(window, (share) => context.progress('seed', SOLVE_START * share));
    const { timeAt, path } = await crossMaze(task, { nodes: window, speeds, doors });
    if (!path) return (await leaves(window, timeAt, task)) ? 'open' : 'closed';
    const settled = await settle(task, obstacles, path, clearance);
    if (!settled) continue;
    const isShaped =
      touchesEdge(window, settled.path, task) ||
      (await mayCutOutside(task, window, space.nodeReach, timeAt, settled.path));
    return { ...settled, limit: isShaped ? 'edge' : undefined };
  }
  return 'closed';
}

/** The shortest route that keeps a clearance, if it is straight or there is a chain of free nodes along it. */
export async function shortestRoute(
  task: RouteTask,
  asked: number,
  checkRooms: CheckRooms,
): Promise<Found | Failure> {
  let found: Found | undefined;
  for (const window of await windowsLeft(task, windowsFor(task, Math.max(asked, 1)))) {
    const obstacles = await Obstacles.survey(task, window.box, asked, asked);
    checkRooms(obstacles.rooms);
    const clearance = Math.min(asked, ...obstacles.rooms);
    const among = { obstacles, warnings: await addGround(task, obstacles, clearance, clearance) };
    const straight = await straightRoute(task, obstacles, clearance);
    if (straight) return { ...straight, ...among };
    if (!window.fits) break;
    const outcome = await searchWindow(task, window, obstacles, clearance);
    if (outcome === 'closed') return found ?? outcome;
    if (outcome === 'open') continue;
    if (lengthOf(outcome.path) <= shortestOutside(window, task)) return { ...outcome, ...among };
    found = { ...outcome, ...among, limit: 'window' };
  }
  return found ?? 'too-large';
}
