import { BRICK_EDGE, BRICK_NODES, LINK_POSITION, LINK_WORDS } from '../core/grid/bricks.ts';
import { BRICK, brickWord } from '../core/solver/schedule.ts';
import { FAR_BITS, NONE, type Nodes } from './nodes.ts';

/** A tile is a brick with a halo of one node. These take a cell to the next along y and z. */
export const ROW = 10;
export const LAYER = 100;
/** A power of two, so that `& LAST_CELL` keeps any index inside. */
const CELLS = 1024;
export const LAST_CELL = CELLS - 1;

function cellAt(x: number, y: number, z: number): number {
  return x + 1 + ROW * (y + 1) + LAYER * (z + 1);
}

/** The cell of each node of a brick. */
export const CELL_OF = Int32Array.from({ length: BRICK_NODES }, (_, node) =>
  cellAt(node & 7, (node >> 3) & 7, node >> 6),
);

/** For each cell, its x, y and z in the brick. */
export const PLACE_OF = Float64Array.from(
  { length: 3 * CELLS },
  (_, i) => (Math.floor(Math.floor(i / 3) / ROW ** (i % 3)) % ROW) - 1,
);

export const FACE_SIZE = BRICK_EDGE ** 2;

/** The nodes, and the cells, on each face of a brick in turn. Faces are numbered -x, +x, -y, +y, -z, +z. */
const FACE_NODES = Int32Array.from(
  [0, 1, 2, 3, 4, 5].flatMap((face) =>
    [...CELL_OF.keys()].filter((node) => ((node >> (3 * (face >> 1))) & 7) === (face & 1) * 7),
  ),
);
export const FACE_CELLS = FACE_NODES.map((node) => CELL_OF[node]);

/** What takes a cell to its neighbour on the side of each face. */
export const FACE_STEPS = Int32Array.of(-1, 1, -ROW, ROW, -LAYER, LAYER);

/**
 * For each direction of a sweep: the step `back` on each axis, and the bits in `queued` of the sides that lie
 * `behind` and `ahead`.
 */
export const COURSES = [0, 1, 2, 3, 4, 5, 6, 7].map((reversed) => {
  const [x, y, z] = [0, 1, 2].map((axis) => 2 * axis + ((reversed >> axis) & 1));
  return {
    backX: FACE_STEPS[x],
    backY: FACE_STEPS[y],
    backZ: FACE_STEPS[z],
    behindX: 1 << x,
    behindY: 1 << y,
    behindZ: 1 << z,
    aheadX: 1 << (x ^ 1),
    aheadY: 1 << (y ^ 1),
    aheadZ: 1 << (z ^ 1),
  };
});

function planeOf(node: number): number {
  return (node & 7) + ((node >> 3) & 7) + (node >> 6);
}

/**
 * The cells in the order of a sweep, for each set in turn of axes (three bits) that it runs down rather than up.
 * It goes plane by plane across the diagonal, as the workgroup shader does. Nodes of a plane are not
 * neighbours, so the processor overlaps their square roots.
 */
export const SWEEP_ORDERS = Int32Array.from(
  [0, 1, 2, 3, 4, 5, 6, 7].flatMap((reversed) => {
    const flip = (reversed & 1) * 7 + (reversed & 2) * 28 + (reversed & 4) * 112;
    return [...CELL_OF.keys()].sort((a, b) => planeOf(a) - planeOf(b)).map((node) => CELL_OF[node ^ flip]);
  }),
);

/**
 * The halo as triples: a face, the node of the brick across it, and the cell. The faces take turns, so that
 * the processor waits for six bricks' memory at once.
 */
const HALO = Int32Array.from({ length: 3 * 6 * FACE_SIZE }, (_, word) => {
  const turn = Math.floor(word / 3);
  const face = turn % 6;
  const i = face * FACE_SIZE + Math.floor(turn / 6);
  return [face, FACE_NODES[i] ^ (7 << (3 * (face >> 1))), FACE_CELLS[i] + FACE_STEPS[face]][word % 3];
});

/** Where the bricks across the faces start. */
const ACROSS = new Int32Array(6);

const valueBits = new Int32Array(CELLS).fill(FAR_BITS);

/**
 * A working copy of one brick and the faces of its neighbours. The halo's edges stay unreached.
 * All solves share it, as a visit never yields. Being constants, the arrays have their addresses and lengths
 * compiled into the sweeps, which makes each access several times as fast.
 */
export const TILE = {
  values: new Float32Array(valueBits.buffer),
  /** The same as whole numbers, which order as the values do. */
  bits: valueBits,
  sources: new Int32Array(CELLS).fill(NONE),
  /** Bit f: the cell needs an update because of its neighbour on the side of face f. */
  queued: new Uint8Array(CELLS),
  /** The place in the grid of the brick's node 0. */
  corner: new Float64Array(3),
} as const;

const { bits, sources, corner } = TILE;

/** Whether nothing has reached a brick. */
export function isBlank(schedule: Uint32Array, slot: number): boolean {
  return schedule[brickWord(slot, BRICK.STAMP)] === 0;
}

export function loadTile(nodes: Nodes, links: Uint32Array, schedule: Uint32Array, slot: number): void {
  const { bits: allBits, sources: allSources } = nodes;
  if (isBlank(schedule, slot)) {
    bits.fill(FAR_BITS);
    sources.fill(NONE);
  } else {
    const base = slot << 9;
    for (let node = 0; node < BRICK_NODES; node++) {
      const cell = CELL_OF[node];
      bits[cell] = allBits[base | node];
      sources[cell] = allSources[base | node];
    }
  }
  for (let face = 0; face < 6; face++) {
    const neighbour = links[slot * LINK_WORDS + face];
    // A blank brick equals the void slot, which is always in the processor's cache.
    ACROSS[face] = isBlank(schedule, neighbour) ? 0 : neighbour * BRICK_NODES;
  }
  for (let at = 0; at < HALO.length; at += 3) {
    const node = ACROSS[HALO[at]] | HALO[at + 1];
    const cell = HALO[at + 2];
    bits[cell] = allBits[node];
    sources[cell] = allSources[node];
  }
  for (let axis = 0; axis < 3; axis++)
    corner[axis] = links[slot * LINK_WORDS + LINK_POSITION + axis] * BRICK_EDGE;
}

export function storeTile({ bits: allBits, sources: allSources }: Nodes, slot: number): void {
  const base = slot << 9;
  for (let node = 0; node < BRICK_NODES; node++) {
    const cell = CELL_OF[node];
    allBits[base | node] = bits[cell];
    allSources[base | node] = sources[cell];
  }
}
