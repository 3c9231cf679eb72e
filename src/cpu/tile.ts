import { BRICK_EDGE, BRICK_NODES, FAR, LINK_POSITION, LINK_WORDS } from '../core/bricks.ts';
import { BRICK, brickWord } from '../core/schedule.ts';
import { NONE, type Nodes } from './nodes.ts';

/** A tile is a brick with a halo of one node. These take a cell to the next along y and z. */
export const ROW = 10;
export const LAYER = 100;
const CELLS = 1000;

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
 * The cells in the order of a sweep, for each set in turn of axes (three bits) that it runs down rather than up.
 * It goes plane by plane across the diagonal, as the workgroup shader does. Nodes of a plane are not
 * neighbours, so the processor overlaps their square roots.
 */
export const SWEEP_ORDERS = Int32Array.from(
  [0, 1, 2, 3, 4, 5, 6, 7].flatMap((reversed) => {
    const flip = (reversed & 1) * 7 + (reversed & 2) * 28 + (reversed & 4) * 112;
    const plane = (node: number): number => (node & 7) + ((node >> 3) & 7) + (node >> 6);
    return [...CELL_OF.keys()].sort((a, b) => plane(a) - plane(b)).map((node) => CELL_OF[node ^ flip]);
  }),
);

/**
 * A working copy of one brick and the faces of its neighbours. The halo's edges stay unreached.
 * All solves share it, as a visit never yields. Being constants, the arrays have their addresses and lengths
 * compiled into the sweeps, which makes each access several times as fast.
 */
export const TILE = {
  /** Float32 values, widened once so that the updates need not. */
  values: new Float64Array(CELLS).fill(FAR),
  sources: new Int32Array(CELLS).fill(NONE),
  /** Bit f: the cell needs an update because of its neighbour on the side of face f. */
  queued: new Uint8Array(CELLS),
  /** The place in the grid of the brick's node 0. */
  corner: new Float64Array(3),
} as const;

const { values, sources, corner } = TILE;

/** Where to read a brick. A blank one equals the void slot, which is always in the processor's cache. */
function startOf(schedule: Uint32Array, slot: number): number {
  return schedule[brickWord(slot, BRICK.STAMP)] === 0 ? 0 : (slot * BRICK_NODES) | 0;
}

export function loadTile(nodes: Nodes, links: Uint32Array, schedule: Uint32Array, slot: number): void {
  const { values: allValues, sources: allSources } = nodes;
  const base = startOf(schedule, slot);
  for (let node = 0; node < BRICK_NODES; node++) {
    const cell = CELL_OF[node];
    values[cell] = allValues[base + node];
    sources[cell] = allSources[base + node];
  }
  for (let face = 0; face < 6; face++) {
    const step = FACE_STEPS[face];
    const across = startOf(schedule, links[slot * LINK_WORDS + face]);
    const mirror = 7 << (3 * (face >> 1));
    for (let i = face * FACE_SIZE; i < (face + 1) * FACE_SIZE; i++) {
      const node = across + (FACE_NODES[i] ^ mirror);
      values[FACE_CELLS[i] + step] = allValues[node];
      sources[FACE_CELLS[i] + step] = allSources[node];
    }
  }
  for (let axis = 0; axis < 3; axis++)
    corner[axis] = links[slot * LINK_WORDS + LINK_POSITION + axis] * BRICK_EDGE;
}

export function storeTile({ values: allValues, sources: allSources }: Nodes, slot: number): void {
  const base = (slot * BRICK_NODES) | 0;
  for (let node = 0; node < BRICK_NODES; node++) {
    const cell = CELL_OF[node];
    allValues[base + node] = values[cell];
    allSources[base + node] = sources[cell];
  }
}
