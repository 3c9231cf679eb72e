import { IsofrontError } from '../errors.ts';

/*
 * Which triangles there are depends only on which nodes are inside, so an engine gets one bit a node. A tile is
 * a brick that the surface crosses, with the next layer of nodes on each axis: 9×9×9 nodes round 8×8×8 cells.
 * It owns the edges that start at the brick's nodes, and so their vertices.
 */

/** Nodes along a tile's edge. */
export const TILE_EDGE = 9;

/** Where the parts of a tile start among its words. */
export const TILE = {
  /** Word `y + 9z` has bit x set if that node is inside. */
  SIGNS: 0,
  /** Word `x + 2y + 4z` is the tile that many bricks further on, if there is one. */
  NEIGHBOURS: 81,
  /** How many of its nodes lie in the grid, along x, y and z. */
  NODES: 89,
  /** The x, y and z of its first node in the grid. */
  CORNER: 92,
} as const;

export const TILE_WORDS = 95;

/** Rows of 8 nodes along x in a brick. Row `y + 8z` of tile t is row `64t + y + 8z` of the mesh. */
export const TILE_ROWS = 64;

/** The numbers that a row has for its edges. An edge is `32 * row + 8 * axis + x`. */
export const ROW_EDGES = 32;

/** The most triangles in a mesh, whose arrays then take about 1.3 GB. */
export const MAX_TRIANGLES = 50_000_000;

/** The most tiles. Edge numbers and counts of triangles then stay within 32 bits. */
export const MAX_TILES = 2 ** 20;

/** What an engine needs to know about a surface. */
export interface MeshProblem {
  /** `TILE_WORDS` each. One at least. */
  tiles: Uint32Array<ArrayBuffer>;
  /** See `caseTable`. */
  cases: Uint32Array<ArrayBuffer>;
}

/** A mesh whose vertices are not placed yet. */
export interface MeshTopology {
  /** The edge on which each vertex lies, ascending. */
  edges: Uint32Array<ArrayBuffer>;
  indices: Uint32Array<ArrayBuffer>;
}

/** The error for a surface past a limit. */
export function meshTooLarge(cause: string): IsofrontError {
  const advice = 'Solve the field again with bounds round a part of it, or at a lower resolution.';
  return new IsofrontError('result-too-large', `${cause} ${advice}`);
}

/** Room for a mesh, unless it is past the limit. */
export function allocateTopology(vertices: number, triangles: number): MeshTopology {
  if (triangles > MAX_TRIANGLES) {
    const [found, most] = [triangles, MAX_TRIANGLES].map((count) => count.toLocaleString('en'));
    throw meshTooLarge(`The surface has ${found} triangles, and the limit is ${most}.`);
  }
  return { edges: new Uint32Array(vertices), indices: new Uint32Array(3 * triangles) };
}
