import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import { apart } from './obstacles/sites.ts';
import { inVoxels, type RouteTask } from './task.ts';
import { lengthOf, type TimeAt } from './trace.ts';
import { someNodeOf, type Window } from './windows.ts';

/** Whether a taut path bends at a side of the route's box, which it does only when something presses it there. */
export function touchesEdge({ faces, size }: Window, path: Vec3[], { ends }: RouteTask): boolean {
  return faces.some(({ axis, side, at, isOpen }) => {
    const isAtFace = (place: Vec3): boolean => (side === 'min' ? place[axis] - at : at - place[axis]) < 0.5;
    return !isOpen && size[axis] > 1 && !ends.some(isAtFace) && path.some(isAtFace);
  });
}

/** The sides of the route's box just past which the scan ends: a sphere of this reach lacks the room to go round there. */
export function crampedFaces(task: RouteTask, { faces }: Window, reach: number): Window['faces'] {
  const extent = inVoxels(task.grid, task.points.extent);
  return faces.filter(({ axis, side, at, isOpen }) => {
    const padding = side === 'min' ? extent.min[axis] - at : at - extent.max[axis];
    return !isOpen && padding > -1 && padding < reach;
  });
}

/** Whether a route round something that reaches a side of the box could be shorter than this one. */
export async function mayCutOutside(
  task: RouteTask,
  window: Window,
  reach: number,
  timeAt: TimeAt,
  path: Vec3[],
): Promise<boolean> {
  const shorter = lengthOf(path) - 1;
  const { first, size } = window;
  for (const face of crampedFaces(task, window, reach)) {
    const isBesideWall = (node: Vec3): boolean =>
      [0, 1, 2].some((axis) =>
        [node[axis] - 1, node[axis] + 1].some(
          (at) =>
            axis !== face.axis &&
            at >= first[axis] &&
            at < first[axis] + size[axis] &&
            timeAt(perAxis((other) => (other === axis ? at : node[other]))) === Infinity,
        ),
      );
    const isShortCut = (node: Vec3): boolean =>
      timeAt(node) + apart(node, task.ends[0]) < shorter && isBesideWall(node);
    if (await someNodeOf(window, face, task, isShortCut)) return true;
  }
  return false;
}
