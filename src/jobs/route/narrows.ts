import { receivePoints } from '../../cloud/receive-points.ts';
import { denseValues } from '../../core/field/reader.ts';
import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import { MemoryCheckpoints } from '../../core/solver/memory-checkpoints.ts';
import { runDistance } from '../distance/run.ts';
import { SOLVE_START } from '../solve-field.ts';
import type { Obstacles } from './obstacles/obstacles.ts';
import type { NodeBox, RouteTask } from './task.ts';
import type { Window } from './windows.ts';

/** A flood tells apart this many amounts of room. */
const LEVELS = 4096;

/** A node that an end reaches, and the room on the way there. */
export interface Door {
  node: Vec3;
  room: number;
}

async function siteDistances(
  { context }: RouteTask,
  { first, size }: NodeBox,
  groups: Float64Array[],
): Promise<Float32Array> {
  const checkpoints = new MemoryCheckpoints();
  if (groups.length === 0) return new Float32Array(volumeOf(size)).fill(Infinity);
  const region = { min: first, max: perAxis((axis) => first[axis] + size[axis] - 1) };
  await runDistance(
    { region, voxelSize: 1, update: 'exact' },
    {
      ...context,
      checkpoints,
      willResume: () => false,
      firstCheckpointAfter: Infinity,
      points: () => groups.map((positions) => receivePoints({ positions })),
      scanStore: undefined,
      progress: (_, fraction) => context.progress('seed', SOLVE_START * fraction),
      warn: () => undefined,
      checkGrid: undefined,
      show: () => () => undefined,
      tapPoints: undefined,
    },
  );
  return denseValues((await checkpoints.load())!);
}

/** The distance from each node of a box to the nearest site or limit. */
export async function nodeRooms(
  task: RouteTask,
  nodes: NodeBox,
  { groups, limits }: Obstacles,
): Promise<Float32Array> {
  const [{ slicer }, { first, size }] = [task, nodes];
  const rooms = await siteDistances(task, nodes, groups);
  for (const { axis, at, sign } of limits) {
    const stride = [1, size[0], size[0] * size[1]][axis];
    for (let node = 0; node < rooms.length; node++) {
      const place = first[axis] + (Math.floor(node / stride) % size[axis]);
      rooms[node] = Math.min(rooms[node], sign * (place - at));
      if (node % 2 ** 16 === 0 && slicer.isDue) await slicer.yield();
    }
  }
  return rooms;
}

/** What a flood found. */
export interface Narrows {
  /** The most room that a chain of nodes between the ends has all along. Absent if none has the least. */
  room?: number;
  /** The faces that the flood reached with more room than that. */
  reached: Window['faces'];
}

/** Floods a window from the route's end, always through the roomiest node next, until the start is reached. */
export async function floodNarrows(
  { slicer }: RouteTask,
  { first, size, faces }: Window,
  rooms: Float32Array,
  [starts, sources]: Door[][],
  least: number,
): Promise<Narrows> {
  const [nx, ny, nz] = size;
  const indexOf = ([x, y, z]: Vec3): number => x - first[0] + nx * (y - first[1] + ny * (z - first[2]));
  const most = Math.min(...[starts, sources].map((doors) => Math.max(...doors.map(({ room }) => room))));
  const step = Math.max(most - least, 1e-3) / LEVELS;
  const levelOf = (room: number): number => Math.min(LEVELS, Math.floor((room - least) / step));
  const goals = new Map(starts.map(({ node, room }) => [indexOf(node), levelOf(room)]));
  // A stack of nodes for each level. A link is 0 until its node is met, and then 2 more than the next node.
  const [tops, links] = [new Int32Array(LEVELS + 1).fill(-1), new Int32Array(volumeOf(size))];
  const faceLevels = faces.map(() => -1);
  let [level, best] = [LEVELS, -1];
  function meet(index: number): void {
    if (links[index] !== 0 || rooms[index] < least) return;
    const stack = Math.min(level, levelOf(rooms[index]));
    links[index] = tops[stack] + 2;
    tops[stack] = index;
  }
  function spread(index: number): void {
    const x = index % nx;
    const y = ((index - x) / nx) % ny;
    const z = Math.floor(index / (nx * ny));
    if (z > 0) meet(index - nx * ny);
    else faceLevels[4] = Math.max(faceLevels[4], level);
    if (z < nz - 1) meet(index + nx * ny);
    else faceLevels[5] = Math.max(faceLevels[5], level);
    if (y > 0) meet(index - nx);
    else faceLevels[2] = Math.max(faceLevels[2], level);
    if (y < ny - 1) meet(index + nx);
    else faceLevels[3] = Math.max(faceLevels[3], level);
    if (x > 0) meet(index - 1);
    else faceLevels[0] = Math.max(faceLevels[0], level);
    if (x < nx - 1) meet(index + 1);
    else faceLevels[1] = Math.max(faceLevels[1], level);
  }
  const [firstGoal, lastGoal] = [Math.min(...goals.keys()), Math.max(...goals.keys())];
  for (let visits = 0; level > best; level--) {
    for (const { node, room } of sources) if (levelOf(room) === level) meet(indexOf(node));
    while (tops[level] >= 0 && level > best) {
      const index = tops[level];
      tops[level] = links[index] - 2;
      if (index >= firstGoal && index <= lastGoal)
        best = Math.max(best, Math.min(level, goals.get(index) ?? -1));
      spread(index);
      if (++visits % 4096 === 0 && slicer.isDue) await slicer.yield();
    }
  }
  return {
    room: best < 0 ? undefined : Math.max(least, least + (best - 0.01) * step),
    reached: best >= LEVELS - 1 ? [] : faces.filter((_, at) => faceLevels[at] > best),
  };
}
