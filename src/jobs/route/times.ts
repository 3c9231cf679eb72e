import { IsofrontError } from '../../core/errors.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import type { Grid, Vec3 } from '../../core/grid/grid.ts';
import { solveField } from '../solve-field.ts';
import { seedTravelTime } from '../travel-time/speed-field.ts';
import { apart } from './obstacles/sites.ts';
import { positionOf, type NodeBox, type RouteTask } from './task.ts';
import { descend, readTimes, type TimeAt } from './trace.ts';

/** The nodes to be crossed: 1 at each that is free and 0 elsewhere, with the doors of the two ends among them. */
export interface Maze {
  nodes: NodeBox;
  speeds: Float32Array;
  doors: Vec3[][];
}

export function gridOf({ grid }: RouteTask, { first, size }: NodeBox): Grid {
  return { size, origin: positionOf(grid, first), spacing: grid.spacing };
}

/** The header of the job's checkpoint, if it has one that can be read. */
export async function savedHeader({ context }: RouteTask): Promise<FieldHeader | undefined> {
  const saved = await context.checkpoints.load().catch((error: unknown) => {
    // Solving meets the same damage, and tells the user.
    if (error instanceof IsofrontError && error.code === 'storage-damaged') return undefined;
    throw error;
  });
  return saved?.header;
}

/** A name for a maze, from its place, its sources and where its walls start and stop. */
async function nameOf({ nodes, speeds, doors }: Maze, { slicer }: RouteTask): Promise<string> {
  const hashes = Uint32Array.of(1, 2);
  const mix = (value: number): void => {
    hashes[0] = Math.imul(hashes[0] ^ (hashes[0] >>> 15) ^ value, 0x9e3779b1);
    hashes[1] = Math.imul(hashes[1] ^ (hashes[1] >>> 13) ^ value, 0x85ebca6b);
  };
  for (const value of [nodes.first, nodes.size, ...doors[1]].flat()) mix(value);
  for (let at = 0, last = 0; at < speeds.length; last = speeds[at++]) {
    if (speeds[at] !== last) mix(at);
    if (at % 2 ** 16 === 0 && slicer.isDue) await slicer.yield();
  }
  return `route ${hashes.join(' ')}`;
}

/**
 * Solves the travel time from the route's end, and walks down it from the start. It leaves its checkpoint.
 * @returns The times in voxels, and a path from node to node if there is one.
 */
export async function crossMaze(task: RouteTask, maze: Maze): Promise<{ timeAt: TimeAt; path?: Vec3[] }> {
  const { grid, ends, slicer, context } = task;
  // Times that were solved round other walls would lead through these, so a checkpoint names its maze as its space.
  const space = await nameOf(maze, task);
  const saved = await savedHeader(task);
  if (saved && saved.space !== space) await context.checkpoints.discard();
  const [starts, sources] = maze.doors;
  await solveField(context, () => {
    const places = sources.map((node) => positionOf(grid, node));
    return seedTravelTime({ grid: gridOf(task, maze.nodes), values: maze.speeds, space }, places, 0, context);
  });
  context.progress('trace', 0.95);
  const solved = await context.checkpoints.load();
  if (!solved)
    throw new IsofrontError('storage-damaged', 'The travel times were lost. Submit the route again.');
  const lengthAt = await readTimes(solved, maze.nodes, slicer);
  const timeAt: TimeAt = (node) => lengthAt(node) / grid.spacing[0];
  const cost = (node: Vec3): number => timeAt(node) + apart(ends[0], node);
  const start = starts.reduce((best, node) => (cost(node) < cost(best) ? node : best));
  if (timeAt(start) === Infinity) return { timeAt };
  return { timeAt, path: [ends[0], ...(await descend(start, timeAt, slicer)), ends[1]] };
}
