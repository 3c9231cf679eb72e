import { BRICK_EDGE, LINK_POSITION, LINK_WORDS, type BrickLayout } from '../../core/grid/bricks.ts';
import { perAxis, type Vec3 } from '../../core/grid/grid.ts';

/** The nodes that are checked all over a field, and those that are checked round its seeds. */
export const SPREAD_PROBES = 384;
export const SEED_PROBES = 192;

/** Gives a whole number from 0 to before `count`. */
export type Draw = (count: number) => number;

/** The same draws every time, so that a job that fails its check fails it again. */
export function seededDraw(): Draw {
  let state = 1;
  return (count) => {
    state = (state * 48271) % 0x7fffffff;
    return Math.floor((state / 0x7fffffff) * count);
  };
}

/** The node of a grid that is nearest to a place. */
export function nodeNear(place: ArrayLike<number>, size: Vec3): Vec3 {
  return perAxis((axis) => Math.min(Math.max(Math.round(place[axis]), 0), size[axis] - 1));
}

/** A node in any of the bricks that exist. */
export function drawNode({ links, bricks }: BrickLayout, size: Vec3, draw: Draw): Vec3 {
  const at = (1 + draw(bricks)) * LINK_WORDS + LINK_POSITION;
  return perAxis((axis) => {
    const first = links[at + axis] * BRICK_EDGE;
    return first + draw(Math.min(BRICK_EDGE, size[axis] - first));
  });
}

/** The grid's corners, and nodes all over its bricks. */
export function spreadNodes(layout: BrickLayout, size: Vec3, draw: Draw): Vec3[] {
  return Array.from({ length: SPREAD_PROBES }, (_, index) =>
    index < 8 ? perAxis((axis) => ((index >> axis) & 1) * (size[axis] - 1)) : drawNode(layout, size, draw),
  );
}

/** The nodes at -x, +x, -y, +y, -z and +z. */
export function neighboursOf([x, y, z]: Vec3): Vec3[] {
  return [
    [x - 1, y, z],
    [x + 1, y, z],
    [x, y - 1, z],
    [x, y + 1, z],
    [x, y, z - 1],
    [x, y, z + 1],
  ];
}
