/*
 * The cases of marching cubes, derived from one rule: on a face whose inside corners lie diagonally, they are
 * joined. Both cells of a face therefore cut it alike, and a wall one node thick stays whole.
 *
 * Corner (x, y, z) of a cell is number `x + 2y + 4z`. An edge is its lower corner plus 8 times its axis.
 */

/** Words in a case: the number of its triangles, at most five, then three edges for each. */
export const CASE_WORDS = 16;

function edgeBetween(one: number, other: number): number {
  return (one & other) + 8 * Math.log2(one ^ other);
}

/** The corners of each face, anticlockwise from outside the cell. */
const FACES = [0, 1, 2].flatMap((axis) => {
  const [u, v, w] = [1, 2, 0].map((turn) => 1 << ((axis + turn) % 3));
  return [
    [0, v, u + v, u],
    [w, w + u, w + u + v, w + v],
  ];
});

const FACE_EDGES = FACES.map((face) => face.map((corner, at) => edgeBetween(corner, face[(at + 1) % 4])));

/** The closed curves in which the surface meets the cell's faces. */
function loopsOf(inside: number): number[][] {
  const next = new Map<number, number>();
  FACES.forEach((face, index) => {
    const isInside = (at: number): boolean => Boolean((inside >> face[at % 4]) & 1);
    for (let leaves = 0; leaves < 4; leaves++) {
      if (!isInside(leaves) || isInside(leaves + 1)) continue;
      let enters = leaves + 1;
      while (!isInside(enters + 1)) enters++;
      next.set(FACE_EDGES[index][enters % 4], FACE_EDGES[index][leaves]);
    }
  });
  const loops: number[][] = [];
  for (const start of next.keys()) {
    if (loops.some((loop) => loop.includes(start))) continue;
    const loop = [start];
    for (let edge = next.get(start)!; edge !== start; edge = next.get(edge)!) loop.push(edge);
    loops.push(loop);
  }
  return loops;
}

/** A diagonal's length. None may lie in a face: the next cell could draw it too, giving it four triangles. */
function diagonalCost(one: number, other: number): number {
  if (FACE_EDGES.some((edges) => edges.includes(one) && edges.includes(other))) return Infinity;
  const middle = (edge: number, axis: number): number => (edge >> 3 === axis ? 0.5 : (edge >> axis) & 1);
  // Squared, because sums of quarters are exact, so every platform breaks ties alike.
  return [0, 1, 2].reduce((sum, axis) => sum + (middle(one, axis) - middle(other, axis)) ** 2, 0);
}

/** Fills a loop with triangles, by the shortest diagonals. */
function triangulate(loop: number[]): { cost: number; edges: number[] } {
  if (loop.length < 3) return { cost: 0, edges: [] };
  const last = loop.length - 1;
  let best = { cost: Infinity, edges: [] as number[] };
  for (let apex = 1; apex < last; apex++) {
    const [before, after] = [triangulate(loop.slice(0, apex + 1)), triangulate(loop.slice(apex))];
    const cost =
      before.cost +
      after.cost +
      (apex > 1 ? diagonalCost(loop[0], loop[apex]) : 0) +
      (apex < last - 1 ? diagonalCost(loop[apex], loop[last]) : 0);
    if (cost < best.cost)
      best = { cost, edges: [...before.edges, loop[0], loop[apex], loop[last], ...after.edges] };
  }
  return best;
}

/**
 * The triangles for each set of inside corners, facing away from those.
 * @param mirrored Whether the grid's axes are left-handed.
 */
export function caseTable(mirrored: boolean): Uint32Array<ArrayBuffer> {
  const table = new Uint32Array(256 * CASE_WORDS);
  for (let inside = 0; inside < 256; inside++) {
    const edges = loopsOf(inside).flatMap((loop) => triangulate(loop).edges);
    table.set([edges.length / 3, ...(mirrored ? edges.reverse() : edges)], inside * CASE_WORDS);
  }
  return table;
}
