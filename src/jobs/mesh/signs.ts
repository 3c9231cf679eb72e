import {
  BRICK_EDGE,
  BRICK_NODES,
  LINK_POSITION,
  LINK_WORDS,
  PAGE_BRICKS,
  VOID_SLOT,
} from '../../core/grid/bricks.ts';
import { readPages, type PagedField } from '../../core/field/field.ts';
import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import { MAX_TILES, meshTooLarge, TILE, TILE_EDGE, TILE_ROWS, TILE_WORDS } from '../../core/mesh/tiles.ts';
import type { TimeSlicer } from '../../core/time-slicer.ts';

/** Where a field is below a threshold. */
interface Signs {
  /** Byte `64 * slot + y + 8z` has bit x set for a node that is inside. */
  rows: Uint8Array;
  /** The least value of the field, as stored. */
  lowest: number;
}

/** Reads the whole field, and keeps a bit of each node. Nodes past the grid are outside. */
export async function readSigns(
  field: PagedField,
  threshold: number,
  slicer: TimeSlicer,
  onProgress: (fraction: number) => void,
): Promise<Signs> {
  const { links, bricks, pages, slots } = field.layout;
  const { size } = field.header.grid;
  const rows = new Uint8Array(slots * TILE_ROWS);
  let lowest = Infinity;
  for await (const { index, values } of readPages(field, [...Array(pages).keys()])) {
    for (
      let slot = Math.max(1, index * PAGE_BRICKS);
      slot < (index + 1) * PAGE_BRICKS && slot <= bricks;
      slot++
    ) {
      const nodes = perAxis((axis) =>
        Math.min(BRICK_EDGE, size[axis] - BRICK_EDGE * links[slot * LINK_WORDS + LINK_POSITION + axis]),
      );
      lowest = Math.min(lowest, signBrick(values, slot, nodes, threshold, rows));
    }
    onProgress((index + 1) / pages);
    if (slicer.isDue) await slicer.yield();
  }
  return { rows, lowest };
}

/** Returns the brick's least value. */
function signBrick(
  page: Float32Array,
  slot: number,
  [nx, ny, nz]: Vec3,
  threshold: number,
  rows: Uint8Array,
): number {
  let lowest = Infinity;
  for (let z = 0; z < nz; z++)
    for (let row = BRICK_EDGE * z; row < BRICK_EDGE * z + ny; row++) {
      const first = (slot % PAGE_BRICKS) * BRICK_NODES + BRICK_EDGE * row;
      let bits = 0;
      for (let x = 0; x < nx; x++) {
        const value = page[first + x];
        if (value < threshold) bits |= 1 << x;
        if (value < lowest) lowest = value;
      }
      rows[slot * TILE_ROWS + row] = bits;
    }
  return lowest;
}

/** The tiles of a surface. */
export interface Tiling {
  tiles: Uint32Array<ArrayBuffer>;
  /** For each entry of the page table, its tile plus 1, or 0. */
  tileOf: Uint32Array;
}

/** Calls `visit` with the page table's entry for each brick of the grid among the 2×2×2 from `brick` on. */
function forEachCorner(
  [nx, ny, nz]: Vec3,
  brick: Vec3,
  step: 1 | -1,
  visit: (entry: number, corner: number) => void,
): void {
  for (let corner = 0; corner < 8; corner++) {
    const x = brick[0] + step * (corner & 1);
    const y = brick[1] + step * ((corner >> 1) & 1);
    const z = brick[2] + step * (corner >> 2);
    if (x >= 0 && y >= 0 && z >= 0 && x < nx && y < ny && z < nz) visit(x + nx * (y + ny * z), corner);
  }
}

/** Fills a tile's signs and place, and tells whether it has nodes both inside and outside. */
function fillTile({ header, layout }: PagedField, rows: Uint8Array, brick: Vec3, tile: Uint32Array): boolean {
  const slots = new Array<number>(8).fill(VOID_SLOT);
  forEachCorner(layout.size, brick, 1, (entry, corner) => (slots[corner] = layout.table[entry]));
  const nodes = perAxis((axis) => Math.min(TILE_EDGE, header.grid.size[axis] - BRICK_EDGE * brick[axis]));
  const inGrid = (1 << nodes[0]) - 1;
  let [any, all] = [0, inGrid];
  for (let z = 0; z < nodes[2]; z++)
    for (let y = 0; y < nodes[1]; y++) {
      const corner = 2 * (y >> 3) + 4 * (z >> 3);
      const row = (y & 7) + BRICK_EDGE * (z & 7);
      const bits =
        rows[slots[corner] * TILE_ROWS + row] | ((rows[slots[corner + 1] * TILE_ROWS + row] & 1) << 8);
      tile[TILE.SIGNS + y + TILE_EDGE * z] = bits;
      any |= bits;
      all &= bits;
    }
  tile.set(nodes, TILE.NODES);
  tile.set(
    perAxis((axis) => BRICK_EDGE * brick[axis]),
    TILE.CORNER,
  );
  return any !== 0 && all !== inGrid;
}

/** Finds the tiles. An absent brick can be one too, where its last cells reach into the band. */
export async function findTiles(field: PagedField, { rows }: Signs, slicer: TimeSlicer): Promise<Tiling> {
  const { size, table, links, bricks } = field.layout;
  const tileOf = new Uint32Array(table.length);
  const seen = new Uint8Array(table.length);
  const brickAt = (entry: number): Vec3 => [
    entry % size[0],
    Math.floor(entry / size[0]) % size[1],
    Math.floor(entry / (size[0] * size[1])),
  ];
  const tile = new Uint32Array(TILE_WORDS);
  const entries: number[] = [];
  const consider = (entry: number): void => {
    if (seen[entry]) return;
    seen[entry] = 1;
    if (fillTile(field, rows, brickAt(entry), tile)) tileOf[entry] = entries.push(entry);
  };
  for (let slot = 1; slot <= bricks; slot++) {
    if (rows.subarray(slot * TILE_ROWS, (slot + 1) * TILE_ROWS).some((bits) => bits !== 0))
      forEachCorner(
        size,
        perAxis((axis) => links[slot * LINK_WORDS + LINK_POSITION + axis]),
        -1,
        consider,
      );
    if (entries.length > MAX_TILES)
      throw meshTooLarge(`The surface crosses more than ${MAX_TILES} bricks, which is the limit.`);
    if (slicer.isDue) await slicer.yield();
  }

  const tiles = new Uint32Array(entries.length * TILE_WORDS);
  for (const [index, entry] of entries.entries()) {
    const [words, brick] = [tiles.subarray(index * TILE_WORDS, (index + 1) * TILE_WORDS), brickAt(entry)];
    fillTile(field, rows, brick, words);
    forEachCorner(
      size,
      brick,
      1,
      (other, corner) => (words[TILE.NEIGHBOURS + corner] = Math.max(0, tileOf[other] - 1)),
    );
    if (slicer.isDue) await slicer.yield();
  }
  return { tiles, tileOf };
}
