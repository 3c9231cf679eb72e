import { perAxis, volumeOf, type Vec3 } from './grid.ts';

/** Nodes along a brick's edge. Within a brick, node (x, y, z) is number `x + 8y + 64z`. */
export const BRICK_EDGE = 8;
export const BRICK_NODES = BRICK_EDGE ** 3;

/** Bricks in a page, the unit of storage and upload: page p holds slots 256p to 256p + 255. */
export const PAGE_BRICKS = 256;
export const PAGE_NODES = PAGE_BRICKS * BRICK_NODES;

/** The slot that stands for every absent brick. Its nodes are never reached. */
export const VOID_SLOT = 0;

/** The value of a node that is not reached. WGSL has no dependable infinity; this survives squaring. */
export const FAR = 2 ** 60;

/** The source of a node that is not reached. */
export const NO_SOURCE = 0xffffffff;

/** Words in a site: x, y and z in voxels as float32, then RGBA8, with alpha 0 for no colour. */
export const SITE_WORDS = 4;

/** Words a brick has in `BrickLayout.links`. */
export const LINK_WORDS = 9;

/** Where a brick's own coordinates start among its link words. */
export const LINK_POSITION = 6;

/** Bricks along each axis of a block, which is about a page. */
export const BLOCK: Readonly<Vec3> = [8, 8, 4];

/** Which bricks of a grid exist, and the slot in which each keeps its nodes. */
export interface BrickLayout {
  /** Bricks along each axis. The last on an axis may reach past the grid. */
  readonly size: Vec3;
  /** The page table: the slot of each brick, x fastest, or `VOID_SLOT`. */
  readonly table: Uint32Array<ArrayBuffer>;
  /** For each slot: the slots at -x, +x, -y, +y, -z and +z, then its brick's x, y and z. */
  readonly links: Uint32Array<ArrayBuffer>;
  /** Bricks that exist. They take slots 1 to `bricks`. */
  readonly bricks: number;
  readonly pages: number;
  /** Slots in whole pages. */
  readonly slots: number;
}

/** Bricks along each axis of a grid with this many nodes. */
export function brickGridSize(nodes: Vec3): Vec3 {
  return perAxis((axis) => Math.ceil(nodes[axis] / BRICK_EDGE));
}

/** Pages that hold this many bricks and the void slot. */
function pagesFor(bricks: number): number {
  return Math.ceil((bricks + 1) / PAGE_BRICKS);
}

/**
 * Lays out the bricks of a grid: all, or those with a non-zero byte in `present` (x fastest).
 * Slots run through blocks of 8×8×4 bricks, so that a page covers a compact piece of space.
 * Stored fields depend on this order.
 */
export function layOutBricks(nodes: Vec3, present?: Uint8Array): BrickLayout {
  const size = brickGridSize(nodes);
  const table = new Uint32Array(volumeOf(size));
  let bricks = 0;
  forEachInBlockOrder(size, (index) => {
    if (!present || present[index]) table[index] = ++bricks;
  });
  const pages = pagesFor(bricks);
  const slots = pages * PAGE_BRICKS;
  return { size, table, links: linkBricks(size, table, slots), bricks, pages, slots };
}

/** Where a node of the grid lies among a field's values: `slot * BRICK_NODES` and its number in the brick. */
export function addressOf({ table, size }: BrickLayout, [x, y, z]: Vec3): number {
  const slot = table[(x >> 3) + size[0] * ((y >> 3) + size[1] * (z >> 3))];
  return slot * BRICK_NODES + (x & 7) + 8 * (y & 7) + 64 * (z & 7);
}

function forEachInBlockOrder([nx, ny, nz]: Vec3, visit: (index: number) => void): void {
  for (let z0 = 0; z0 < nz; z0 += BLOCK[2])
    for (let y0 = 0; y0 < ny; y0 += BLOCK[1])
      for (let x0 = 0; x0 < nx; x0 += BLOCK[0])
        for (let z = z0; z < Math.min(nz, z0 + BLOCK[2]); z++)
          for (let y = y0; y < Math.min(ny, y0 + BLOCK[1]); y++)
            for (let x = x0; x < Math.min(nx, x0 + BLOCK[0]); x++) visit(x + nx * (y + ny * z));
}

function linkBricks([nx, ny, nz]: Vec3, table: Uint32Array, slots: number): Uint32Array<ArrayBuffer> {
  const links = new Uint32Array(slots * LINK_WORDS);
  for (let z = 0, index = 0; z < nz; z++)
    for (let y = 0; y < ny; y++)
      for (let x = 0; x < nx; x++, index++) {
        if (table[index] === VOID_SLOT) continue;
        const at = table[index] * LINK_WORDS;
        if (x > 0) links[at] = table[index - 1];
        if (x < nx - 1) links[at + 1] = table[index + 1];
        if (y > 0) links[at + 2] = table[index - nx];
        if (y < ny - 1) links[at + 3] = table[index + nx];
        if (z > 0) links[at + 4] = table[index - nx * ny];
        if (z < nz - 1) links[at + 5] = table[index + nx * ny];
        links[at + LINK_POSITION] = x;
        links[at + LINK_POSITION + 1] = y;
        links[at + LINK_POSITION + 2] = z;
      }
  return links;
}
