import { CASE_WORDS } from '../core/mesh/cases.ts';
import {
  allocateTopology,
  ROW_EDGES,
  TILE,
  TILE_EDGE,
  TILE_ROWS,
  TILE_WORDS,
  type MeshProblem,
  type MeshTopology,
} from '../core/mesh/tiles.ts';
import { TimeSlicer } from '../core/time-slicer.ts';

/** The share of the work that counting takes. */
const COUNT_SHARE = 0.3;

function countBits(word: number): number {
  const pairs = word - ((word >> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >> 4)) & 0x0f0f0f0f, 0x01010101) >> 24;
}

/** The twin of the `mesh-` shaders. It takes rows in order, so running sums stand for their scans. */
class Mesher {
  vertices = 0;
  triangles = 0;
  readonly #tiles: Uint32Array;
  readonly #cases: Uint32Array;
  /** For each row, bit `8 * axis + x` is set if the surface crosses that edge. */
  readonly #crossings: Uint32Array;
  readonly #firstVertices: Uint32Array;
  #written = 0;

  constructor({ tiles, cases }: MeshProblem) {
    this.#tiles = tiles;
    this.#cases = cases;
    this.#crossings = new Uint32Array((tiles.length / TILE_WORDS) * TILE_ROWS);
    this.#firstVertices = new Uint32Array(this.#crossings.length);
  }

  count(row: number): void {
    const tile = (row >> 6) * TILE_WORDS;
    const y = row & 7;
    const z = (row >> 3) & 7;
    const crossings = this.#crossingsOf(tile, y, z);
    this.#crossings[row] = crossings;
    this.#firstVertices[row] = this.vertices;
    this.vertices += countBits(crossings);
    const cells = this.#cellsOf(tile, y, z);
    for (let x = 0; x < cells; x++) this.triangles += this.#cases[this.#caseOf(tile, x, y, z)];
  }

  emit(row: number, { edges, indices }: MeshTopology): void {
    let vertex = this.#firstVertices[row];
    for (let left = this.#crossings[row]; left !== 0; left &= left - 1)
      edges[vertex++] = row * ROW_EDGES + 31 - Math.clz32(left & -left);

    const tile = (row >> 6) * TILE_WORDS;
    const y = row & 7;
    const z = (row >> 3) & 7;
    const cells = this.#cellsOf(tile, y, z);
    for (let x = 0; x < cells; x++) {
      const found = this.#caseOf(tile, x, y, z);
      for (let corner = 1; corner <= 3 * this.#cases[found]; corner++) {
        const edge = this.#cases[found + corner];
        indices[this.#written++] = this.#vertexOn(
          tile,
          x + (edge & 1),
          y + ((edge >> 1) & 1),
          z + ((edge >> 2) & 1),
          edge & 24,
        );
      }
    }
  }

  #crossingsOf(tile: number, y: number, z: number): number {
    const tiles = this.#tiles;
    const ny = tiles[tile + TILE.NODES + 1];
    const nz = tiles[tile + TILE.NODES + 2];
    if (y >= ny || z >= nz) return 0;
    const inGrid = (1 << tiles[tile + TILE.NODES]) - 1;
    const at = tile + TILE.SIGNS + y + TILE_EDGE * z;
    const alongX = (tiles[at] ^ (tiles[at] >> 1)) & (inGrid >> 1);
    const alongY = y + 1 < ny ? (tiles[at] ^ tiles[at + 1]) & inGrid & 0xff : 0;
    const alongZ = z + 1 < nz ? (tiles[at] ^ tiles[at + TILE_EDGE]) & inGrid & 0xff : 0;
    return alongX | (alongY << 8) | (alongZ << 16);
  }

  /** The cells of a row that lie in the grid, or 0 if the surface crosses none. */
  #cellsOf(tile: number, y: number, z: number): number {
    const tiles = this.#tiles;
    if (y + 1 >= tiles[tile + TILE.NODES + 1] || z + 1 >= tiles[tile + TILE.NODES + 2]) return 0;
    const at = tile + TILE.SIGNS + y + TILE_EDGE * z;
    const any = tiles[at] | tiles[at + 1] | tiles[at + TILE_EDGE] | tiles[at + TILE_EDGE + 1];
    const all = tiles[at] & tiles[at + 1] & tiles[at + TILE_EDGE] & tiles[at + TILE_EDGE + 1];
    return any === 0 || all === 0x1ff ? 0 : tiles[tile + TILE.NODES] - 1;
  }

  /** Where a cell's case starts. */
  #caseOf(tile: number, x: number, y: number, z: number): number {
    const tiles = this.#tiles;
    const at = tile + TILE.SIGNS + y + TILE_EDGE * z;
    const inside =
      ((tiles[at] >> x) & 3) |
      (((tiles[at + 1] >> x) & 3) << 2) |
      (((tiles[at + TILE_EDGE] >> x) & 3) << 4) |
      (((tiles[at + TILE_EDGE + 1] >> x) & 3) << 6);
    return inside * CASE_WORDS;
  }

  #vertexOn(tile: number, x: number, y: number, z: number, axisBits: number): number {
    const owner = this.#tiles[tile + TILE.NEIGHBOURS + (x >> 3) + 2 * (y >> 3) + 4 * (z >> 3)];
    const row = owner * TILE_ROWS + (y & 7) + 8 * (z & 7);
    return this.#firstVertices[row] + countBits(this.#crossings[row] & ((1 << (axisBits + (x & 7))) - 1));
  }
}

/** Marching cubes on the calling thread. */
export async function meshOnCpu(
  problem: MeshProblem,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<MeshTopology> {
  signal.throwIfAborted();
  const tiles = problem.tiles.length / TILE_WORDS;
  const slicer = new TimeSlicer(signal);
  async function forEachRow(from: number, to: number, visit: (row: number) => void): Promise<void> {
    for (let tile = 0; tile < tiles; tile++) {
      for (let row = tile * TILE_ROWS; row < (tile + 1) * TILE_ROWS; row++) visit(row);
      if (!slicer.isDue) continue;
      onProgress(from + ((to - from) * tile) / tiles);
      await slicer.yield();
    }
  }
  const mesher = new Mesher(problem);
  await forEachRow(0, COUNT_SHARE, (row) => mesher.count(row));
  const topology = allocateTopology(mesher.vertices, mesher.triangles);
  await forEachRow(COUNT_SHARE, 1, (row) => mesher.emit(row, topology));
  return topology;
}
