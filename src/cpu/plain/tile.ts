import {
  BRICK_EDGE,
  BRICK_NODES,
  FAR,
  LINK_POSITION,
  LINK_WORDS,
  NO_SOURCE,
  VOID_SLOT,
} from '../../core/grid/bricks.ts';
import { BRICK, brickWord } from '../../core/solver/schedule.ts';
import type { FieldArrays } from '../kernels/kernels.ts';

export const NONE = NO_SOURCE | 0;

/** What takes a cell to its neighbour on the side of each face: -x, +x, -y, +y, -z, +z. */
export const STEPS = [-1, 1, -10, 10, -100, 100];

const NODES = Array.from({ length: BRICK_NODES }, (_, node) => node);

/** The cell of each node of a brick. */
export const CELL_OF = NODES.map((node) => 111 + (node & 7) + 10 * ((node >> 3) & 7) + 100 * (node >> 6));

/** The nodes on each face. */
export const FACE_NODES = STEPS.map((_, face) =>
  NODES.filter((node) => ((node >> (3 * (face >> 1))) & 7) === 7 * (face & 1)),
);

/** For each cell of the halo, the face that it lies across. -1 elsewhere. */
export const FACE_OF = new Int8Array(1000).fill(-1);
FACE_NODES.forEach((nodes, face) => nodes.forEach((node) => (FACE_OF[CELL_OF[node] + STEPS[face]] = face)));

/** For each axis, the place of each cell in the brick. */
const PLACE_OF = [1, 10, 100].map((step) =>
  Int8Array.from(FACE_OF, (_, cell) => (Math.floor(cell / step) % 10) - 1),
);

/** A working copy of one brick and the faces of its neighbours, in 10³ cells. The halo's edges stay unreached. */
export class Tile {
  readonly values = new Float32Array(1000).fill(FAR);
  readonly sources = new Int32Array(1000).fill(NONE);
  /** The sources of a travel-time field. A wall's is a NaN. */
  readonly slownesses = new Float32Array(this.sources.buffer);
  readonly #field: FieldArrays;
  readonly #corner = new Int32Array(3);

  constructor(field: FieldArrays) {
    this.#field = field;
  }

  load(slot: number): void {
    const { links } = this.#field;
    this.#copy(slot, NODES, 0, 0);
    FACE_NODES.forEach((nodes, face) =>
      this.#copy(links[slot * LINK_WORDS + face], nodes, 7 << (3 * (face >> 1)), STEPS[face]),
    );
    for (let axis = 0; axis < 3; axis++)
      this.#corner[axis] = BRICK_EDGE * links[slot * LINK_WORDS + LINK_POSITION + axis];
  }

  store(slot: number): void {
    for (const node of NODES) {
      this.#field.values[slot * BRICK_NODES + node] = this.values[CELL_OF[node]];
      this.#field.sources[slot * BRICK_NODES + node] = this.sources[CELL_OF[node]];
    }
  }

  /** The distance from a cell to a site. */
  distance(cell: number, site: number): number {
    const { sites } = this.#field;
    const x = this.#corner[0] + PLACE_OF[0][cell] - sites[4 * site];
    const y = this.#corner[1] + PLACE_OF[1][cell] - sites[4 * site + 1];
    const z = this.#corner[2] + PLACE_OF[2][cell] - sites[4 * site + 2];
    return Math.sqrt(x * x + y * y + z * z);
  }

  /** Fills the cells `step` from those of `nodes`, with a brick's nodes mirrored by the bits of `mirror`. */
  #copy(slot: number, nodes: number[], mirror: number, step: number): void {
    const { values, sources, schedule } = this.#field;
    const first = (schedule[brickWord(slot, BRICK.STAMP)] === 0 ? VOID_SLOT : slot) * BRICK_NODES;
    for (const node of nodes) {
      this.values[CELL_OF[node] + step] = values[first + (node ^ mirror)];
      this.sources[CELL_OF[node] + step] = sources[first + (node ^ mirror)];
    }
  }
}
