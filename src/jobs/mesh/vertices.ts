import {
  BRICK_EDGE,
  BRICK_NODES,
  FAR,
  LINK_POSITION,
  LINK_WORDS,
  NO_SOURCE,
  PAGE_BRICKS,
  SITE_WORDS,
} from '../../core/grid/bricks.ts';
import { readPages, type FieldPage, type PagedField } from '../../core/field/field.ts';
import { perAxis, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import { ROW_EDGES, TILE, TILE_ROWS, TILE_WORDS } from '../../core/mesh/tiles.ts';
import type { Tiling } from './signs.ts';
import type { TimeSlicer } from '../../core/time-slicer.ts';

/** The share of its edge that a vertex keeps from either end, so that no two coincide, even in float32. */
const MARGIN = 2 ** -8;

const TILE_EDGES = TILE_ROWS * ROW_EDGES;

/** Until a vertex is placed, the six words of its position hold its edge's two values, and then two sources. */
const END_WORDS = 6;

/** The share of the work that reading takes. */
const READ_SHARE = 0.7;

/** Grey, for a point without colour in a cloud that has some. */
const NO_COLOR = 0xb4b4b4;

/** Two views of a field's sites. */
interface Sites {
  words: Uint32Array;
  places: Float32Array;
}

/** The vectors from one node to the next along i, j and k. */
export function stepsOf({ spacing, axes }: Grid): Vec3[] {
  return spacing.map((length, step) =>
    perAxis((axis) => length * (axes ? axes[step][axis] : Number(axis === step))),
  );
}

/** Puts each vertex on its edge. It works in float64 on the host, so the engine makes no difference. */
export class Vertices {
  readonly positions: Float64Array;
  readonly colors: Uint8Array | undefined;
  /** Whether a vertex lies on a side of the grid, where the surface is open. */
  reachesSide = false;
  readonly #field: PagedField;
  readonly #tiling: Tiling;
  readonly #edges: Uint32Array;
  readonly #values: Float32Array;
  readonly #sources: Uint32Array;
  /** The first vertex of each tile, and then the end. */
  readonly #firsts: Uint32Array;

  constructor(field: PagedField, tiling: Tiling, edges: Uint32Array) {
    this.#field = field;
    this.#tiling = tiling;
    this.#edges = edges;
    this.positions = new Float64Array(3 * edges.length);
    this.colors = field.header.hasColor ? new Uint8Array(3 * edges.length) : undefined;
    this.#values = new Float32Array(this.positions.buffer);
    this.#sources = new Uint32Array(this.positions.buffer);
    this.#firsts = new Uint32Array(tiling.tiles.length / TILE_WORDS + 1);
  }

  /** Reads the pages that the surface touches once more, since all of them might not fit in memory. */
  async place(threshold: number, slicer: TimeSlicer, onProgress: (fraction: number) => void): Promise<void> {
    const [edges, firsts] = [this.#edges, this.#firsts];
    const tiles = firsts.length - 1;
    for (let tile = 0, vertex = 0; tile < tiles; tile++) {
      while (vertex < edges.length && edges[vertex] < (tile + 1) * TILE_EDGES) vertex++;
      firsts[tile + 1] = vertex;
      // An end in an absent brick keeps this, which as a value is NaN.
      this.#sources.fill(NO_SOURCE, END_WORDS * firsts[tile], END_WORDS * vertex);
      if (slicer.isDue) await slicer.yield();
    }

    const wanted = new Set<number>();
    for (let page = 0; page < this.#field.layout.pages; page++) {
      this.#forEachUser(page, () => wanted.add(page));
      if (slicer.isDue) await slicer.yield();
    }
    let read = 0;
    for await (const page of readPages(this.#field, [...wanted])) {
      this.#forEachUser(page.index, (slot, tile, across) => this.#copyEnds(page, slot, tile, across));
      onProgress((READ_SHARE * ++read) / wanted.size);
      if (slicer.isDue) await slicer.yield();
    }

    const words = this.colors && (await this.#field.readSites());
    const sites = words && { words, places: new Float32Array(words.buffer, words.byteOffset, words.length) };
    const steps = stepsOf(this.#field.header.grid);
    for (let tile = 0; tile < tiles; tile++) {
      this.#placeTile(tile, threshold, steps, sites);
      if (!slicer.isDue) continue;
      onProgress(READ_SHARE + ((1 - READ_SHARE) * tile) / tiles);
      await slicer.yield();
    }
  }

  /** Visits the tiles whose edges end in a page's bricks: their own, and the one before `across` each axis. */
  #forEachUser(page: number, visit: (slot: number, tile: number, across?: number) => void): void {
    const { size, links, bricks } = this.#field.layout;
    const { tileOf } = this.#tiling;
    const strides = [1, size[0], size[0] * size[1]];
    for (
      let slot = Math.max(1, page * PAGE_BRICKS);
      slot < (page + 1) * PAGE_BRICKS && slot <= bricks;
      slot++
    ) {
      const at = slot * LINK_WORDS + LINK_POSITION;
      const entry = links[at] + strides[1] * links[at + 1] + strides[2] * links[at + 2];
      if (tileOf[entry]) visit(slot, tileOf[entry] - 1);
      for (let axis = 0; axis < 3; axis++) {
        const before = links[at + axis] > 0 ? tileOf[entry - strides[axis]] : 0;
        if (before) visit(slot, before - 1, axis);
      }
    }
  }

  #copyEnds({ values, sources }: FieldPage, slot: number, tile: number, across?: number): void {
    const start = (slot % PAGE_BRICKS) * BRICK_NODES;
    const copy = (to: number, node: number): void => {
      this.#values[to] = values[start + node];
      this.#sources[to + 2] = sources[start + node];
    };
    for (let vertex = this.#firsts[tile]; vertex < this.#firsts[tile + 1]; vertex++) {
      const edge = this.#edges[vertex];
      const axis = (edge >> 3) & 3;
      const node = (edge & 7) + BRICK_EDGE * ((edge >> 5) & 63);
      const stride = 1 << (3 * axis);
      const leaves = ((node >> (3 * axis)) & 7) === 7;
      if (across === undefined) {
        copy(END_WORDS * vertex, node);
        if (!leaves) copy(END_WORDS * vertex + 1, node + stride);
      } else if (leaves && axis === across) copy(END_WORDS * vertex + 1, node - 7 * stride);
    }
  }

  #placeTile(tile: number, threshold: number, [i, j, k]: Vec3[], sites?: Sites): void {
    const { origin, size } = this.#field.header.grid;
    const [x0, y0, z0] = perAxis((axis) => this.#tiling.tiles[tile * TILE_WORDS + TILE.CORNER + axis]);
    for (let vertex = this.#firsts[tile]; vertex < this.#firsts[tile + 1]; vertex++) {
      const edge = this.#edges[vertex];
      const axis = (edge >> 3) & 3;
      const from = this.#values[END_WORDS * vertex];
      const to = this.#values[END_WORDS * vertex + 1];
      // A wall, or any other node that was not reached, begins half way.
      const share =
        from < FAR && to < FAR
          ? Math.min(Math.max((threshold - from) / (to - from), MARGIN), 1 - MARGIN)
          : 0.5;
      const x = x0 + (edge & 7) + (axis === 0 ? share : 0);
      const y = y0 + ((edge >> 5) & 7) + (axis === 1 ? share : 0);
      const z = z0 + ((edge >> 8) & 7) + (axis === 2 ? share : 0);
      this.reachesSide ||= x * y * z === 0 || x === size[0] - 1 || y === size[1] - 1 || z === size[2] - 1;
      if (sites && this.colors) {
        const color = this.#colorAt(vertex, sites, x, y, z);
        for (let part = 0; part < 3; part++) this.colors[3 * vertex + part] = color >> (8 * part);
      }
      for (let part = 0; part < 3; part++)
        this.positions[3 * vertex + part] = origin[part] + (x * i[part] + y * j[part] + z * k[part]);
    }
  }

  /** The colour of whichever end's site is nearer to the vertex. */
  #colorAt(vertex: number, { places, words }: Sites, x: number, y: number, z: number): number {
    let least = Infinity;
    let color = 0;
    for (let end = 2; end < 4; end++) {
      const source = this.#sources[END_WORDS * vertex + end];
      if (source === NO_SOURCE) continue;
      const at = source * SITE_WORDS;
      const squared = (places[at] - x) ** 2 + (places[at + 1] - y) ** 2 + (places[at + 2] - z) ** 2;
      if (squared >= least) continue;
      least = squared;
      color = words[at + 3];
    }
    return color >>> 24 ? color : NO_COLOR;
  }
}
