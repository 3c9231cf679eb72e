import { BRICK_NODES, brickGridSize } from '../../core/grid/bricks.ts';
import { overlapOf, perAxis, volumeOf, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { boxRound, grown, type NodeBox, type RouteTask } from './task.ts';

/** Up to this many bricks (256³ nodes) are searched whole, and never in parts first. */
const SMALL_BRICKS = 2 ** 15;

/** The most nodes in one solve. Speeds, times and the engine's own copy then take about 2 GB. */
const MAX_NODES = 512 ** 3;

/** The least room round the ends in the first window, in voxels. */
const FIRST_MARGIN = 8;

/** A side of a block of nodes. */
export interface Face {
  axis: number;
  side: keyof Box;
  /** Where its nodes lie on that axis. */
  at: number;
  /** Whether more of the route's box lies behind it. */
  isOpen: boolean;
}

/** The part of the route's box that one search covers. */
export interface Window extends NodeBox {
  /** Where the sphere's centre may go, which is up to a voxel past the nodes. */
  box: Box;
  faces: Face[];
  /** Whether it is small enough to be solved. */
  fits: boolean;
}

function nodesIn({ min, max }: Box, rounding: number): NodeBox {
  const first = perAxis((axis) => Math.ceil(min[axis] - rounding) + 0);
  return { first, size: perAxis((axis) => Math.floor(max[axis] + rounding) + 1 - first[axis]) };
}

function bricksIn(size: Vec3): number {
  return volumeOf(brickGridSize(size));
}

/**
 * The windows to try, with twice the margin each time, up to the whole box or the largest that can be solved. There is
 * always a first, even if it does not fit.
 */
export function windowsFor(task: RouteTask, reach: number, maxNodes: number = MAX_NODES): Window[] {
  const most = Math.min(task.context.engine.maxBricks, maxNodes / BRICK_NODES);
  const whole = nodesIn(task.box, task.rounding);
  const isSmall = bricksIn(whole.size) <= Math.min(most, SMALL_BRICKS);
  const windows: Window[] = [];
  for (let margin = isSmall ? Infinity : FIRST_MARGIN + reach; ; margin *= 2) {
    const { min, max } = grown(boxRound(task.ends), margin);
    const snapped = {
      min: perAxis((axis) => Math.floor(min[axis])),
      max: perAxis((axis) => Math.ceil(max[axis])),
    };
    const box = overlapOf(snapped, task.box);
    const { first, size } = nodesIn(box, task.rounding);
    const faces = [0, 1, 2].flatMap((axis): Face[] => {
      const last = first[axis] + size[axis] - 1;
      return [
        { axis, side: 'min', at: first[axis], isOpen: first[axis] > whole.first[axis] },
        { axis, side: 'max', at: last, isOpen: last < whole.first[axis] + whole.size[axis] - 1 },
      ];
    });
    const fits = bricksIn(size) <= most;
    if (fits || windows.length === 0) windows.push({ first, size, box, faces, fits });
    if (!fits || !faces.some(({ isOpen }) => isOpen)) return windows;
  }
}

/** Whether any node of a face passes a test. The node is only on loan. */
export async function someNodeOf(
  { first, size }: NodeBox,
  { axis, at }: Face,
  { slicer }: RouteTask,
  test: (node: Vec3) => boolean,
): Promise<boolean> {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const node = perAxis(() => at);
  for (node[u] = first[u]; node[u] < first[u] + size[u]; node[u]++) {
    for (node[v] = first[v]; node[v] < first[v] + size[v]; node[v]++) if (test(node)) return true;
    if (slicer.isDue) await slicer.yield();
  }
  return false;
}
