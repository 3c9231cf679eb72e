import { BRICK_EDGE } from '../../core/grid/bricks.ts';
import { CASE_WORDS } from '../../core/mesh/cases.ts';
import {
  ROW_EDGES,
  TILE,
  TILE_EDGE,
  TILE_ROWS,
  TILE_WORDS,
  type MeshProblem,
  type MeshTopology,
} from '../../core/mesh/tiles.ts';
import { WrongResult } from './wrong-result.ts';

/** The tiles that are checked, evenly spaced from the first to the last. */
const PROBED_TILES = 64;

/** Where a value is, or would be, in an ascending list. */
function placeOf(sorted: Uint32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function edgeNumber(tile: number, x: number, y: number, z: number, axis: number): number {
  return (tile * TILE_ROWS + y + BRICK_EDGE * z) * ROW_EDGES + BRICK_EDGE * axis + x;
}

/** Marches one tile node by node: the edges that it owns and the surface crosses, and the edge of each triangle's corner. */
function march({ tiles, cases }: MeshProblem, tile: number): { crossed: number[]; corners: number[] } {
  const words = tiles.subarray(tile * TILE_WORDS);
  const [nx, ny, nz] = words.subarray(TILE.NODES, TILE.NODES + 3);
  const sign = (x: number, y: number, z: number): number => (words[TILE.SIGNS + y + TILE_EDGE * z] >> x) & 1;
  const [crossed, corners]: number[][] = [[], []];
  for (let z = 0; z < Math.min(nz, BRICK_EDGE); z++)
    for (let y = 0; y < Math.min(ny, BRICK_EDGE); y++)
      for (let x = 0; x < Math.min(nx, BRICK_EDGE); x++) {
        const here = sign(x, y, z);
        if (x + 1 < nx && sign(x + 1, y, z) !== here) crossed.push(edgeNumber(tile, x, y, z, 0));
        if (y + 1 < ny && sign(x, y + 1, z) !== here) crossed.push(edgeNumber(tile, x, y, z, 1));
        if (z + 1 < nz && sign(x, y, z + 1) !== here) crossed.push(edgeNumber(tile, x, y, z, 2));
        if (x + 1 === nx || y + 1 === ny || z + 1 === nz) continue;
        let inside = 0;
        for (let bit = 0; bit < 8; bit++)
          inside |= sign(x + (bit & 1), y + ((bit >> 1) & 1), z + (bit >> 2)) << bit;
        const first = inside * CASE_WORDS;
        for (let corner = 1; corner <= 3 * cases[first]; corner++) {
          const edge = cases[first + corner];
          const [i, j, k] = [x + (edge & 1), y + ((edge >> 1) & 1), z + ((edge >> 2) & 1)];
          const owner = words[TILE.NEIGHBOURS + (i >> 3) + 2 * (j >> 3) + 4 * (k >> 3)];
          corners.push(edgeNumber(owner, i & 7, j & 7, k & 7, (edge >> 3) & 3));
        }
      }
  return { crossed: crossed.sort((a, b) => a - b), corners };
}

/** Checks the vertices and the triangles of a sample of tiles. Throws `WrongResult`. */
export function checkTopology(problem: MeshProblem, { edges, indices }: MeshTopology): void {
  for (let vertex = 1; vertex < edges.length; vertex++)
    if (edges[vertex] <= edges[vertex - 1]) throw new WrongResult("the mesh's vertices are out of order");
  const tiles = problem.tiles.length / TILE_WORDS;
  const probes = Math.min(tiles, PROBED_TILES);
  let [next, previous] = [0, -1];
  for (let probe = 0; probe < probes; probe++) {
    const tile = Math.round((probe * (tiles - 1)) / Math.max(1, probes - 1));
    const { crossed, corners } = march(problem, tile);
    const [first, end] = [tile, tile + 1].map((each) => placeOf(edges, edgeNumber(each, 0, 0, 0, 0)));
    if (end - first !== crossed.length || crossed.some((edge, at) => edges[first + at] !== edge))
      throw new WrongResult(`tile ${tile} of the mesh has the wrong vertices`);
    if (corners.length === 0) continue;

    // Triangles come in the order of their tiles, so one pass finds those of all the probes.
    const holdsCorners = (at: number): boolean =>
      at % 3 === 0 && corners.every((edge, corner) => edges[indices[at + corner]] === edge);
    const vertex = placeOf(edges, corners[0]);
    let at = indices.indexOf(vertex, next);
    while (at >= 0 && !holdsCorners(at)) at = indices.indexOf(vertex, at + 1);
    const hasStrays =
      (tile === previous + 1 && at !== next) || (tile === tiles - 1 && at + corners.length < indices.length);
    if (at < 0 || hasStrays) throw new WrongResult(`tile ${tile} of the mesh has the wrong triangles`);
    [next, previous] = [at + corners.length, tile];
  }
}
