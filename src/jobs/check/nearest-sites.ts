import { SITE_WORDS } from '../../core/grid/bricks.ts';
import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';

/** Cells along the longest axis. */
const CELLS = 24;

/**
 * The true distance from each of a few nodes to the sites that it has been shown. It is brute force, except that each
 * coarse cell of space keeps a list of the nodes that a site in it could still be nearest to.
 */
export class NearestSites {
  readonly #nodes: Float64Array;
  readonly #squares: Float64Array;
  readonly #edge: number;
  readonly #cells: Vec3;
  /** For each cell that has had a site: pairs of a node's number and its squared distance from the cell. */
  readonly #lists: (number[] | undefined)[];

  constructor(nodes: Vec3[], size: Vec3) {
    this.#nodes = Float64Array.from(nodes.flat());
    this.#squares = new Float64Array(nodes.length).fill(Infinity);
    this.#edge = Math.max(...size) / CELLS;
    this.#cells = perAxis((axis) => Math.ceil(size[axis] / this.#edge));
    this.#lists = Array.from({ length: volumeOf(this.#cells) }, () => undefined);
  }

  /** In voxels. `Infinity` before any site. */
  distance(node: number): number {
    return Math.sqrt(this.#squares[node]);
  }

  add(sites: Float32Array): void {
    const [nodes, squares, edge, [nx, ny, nz]] = [this.#nodes, this.#squares, this.#edge, this.#cells];
    for (let at = 0; at < sites.length; at += SITE_WORDS) {
      const x = sites[at];
      const y = sites[at + 1];
      const z = sites[at + 2];
      const i = Math.min(Math.max(x / edge, 0), nx - 1) | 0;
      const j = Math.min(Math.max(y / edge, 0), ny - 1) | 0;
      const k = Math.min(Math.max(z / edge, 0), nz - 1) | 0;
      const list = (this.#lists[i + nx * (j + ny * k)] ??= this.#listFor([i, j, k]));
      for (let entry = list.length - 2; entry >= 0; entry -= 2) {
        const node = list[entry];
        if (list[entry + 1] < squares[node]) {
          const dx = x - nodes[3 * node];
          const dy = y - nodes[3 * node + 1];
          const dz = z - nodes[3 * node + 2];
          squares[node] = Math.min(squares[node], dx * dx + dy * dy + dz * dz);
        } else {
          list[entry] = list[list.length - 2];
          list[entry + 1] = list[list.length - 1];
          list.length -= 2;
        }
      }
    }
  }

  #listFor(cell: Vec3): number[] {
    // The outermost cells have no end, as a region's sites may lie anywhere.
    const low = cell.map((place) => (place === 0 ? -Infinity : place * this.#edge));
    const high = cell.map((place, axis) =>
      place === this.#cells[axis] - 1 ? Infinity : (place + 1) * this.#edge,
    );
    const list: number[] = [];
    for (let node = 0; node < this.#squares.length; node++) {
      let square = 0;
      for (let axis = 0; axis < 3; axis++) {
        const place = this.#nodes[3 * node + axis];
        square += Math.max(0, low[axis] - place, place - high[axis]) ** 2;
      }
      if (square < this.#squares[node]) list.push(node, square);
    }
    return list;
  }
}

/** A table of sites, as its coordinates. */
export function floatsOf(sites: Uint32Array): Float32Array {
  return new Float32Array(sites.buffer, sites.byteOffset, sites.length);
}

export function distanceToSite([x, y, z]: Vec3, sites: Float32Array, site: number): number {
  const at = site * SITE_WORDS;
  return Math.hypot(x - sites[at], y - sites[at + 1], z - sites[at + 2]);
}
