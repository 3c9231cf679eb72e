import { BRICK_NODES, FAR, LINK_WORDS } from '../core/grid/bricks.ts';
import type { Problem } from '../core/solver/problem.ts';
import { MAX_SWEEPS, WAKE_WHOLE, WAS_REACHED } from '../core/solver/schedule.ts';
import type { Nodes } from './nodes.ts';
import {
  CELL_OF,
  FACE_CELLS,
  FACE_SIZE,
  FACE_STEPS,
  isBlank,
  loadTile,
  storeTile,
  SWEEP_ORDERS,
  TILE,
} from './tile.ts';
import { GodunovUpdate } from './update-godunov.ts';
import { NearestPointUpdate } from './update-nearest-point.ts';
import { SpeedUpdate } from './update-speed.ts';
import type { Update, Work } from './update.ts';

const UPDATES = { godunov: GodunovUpdate, 'nearest-point': NearestPointUpdate, speed: SpeedUpdate };

const { values, queued } = TILE;
const queuedWords = new Int32Array(queued.buffer);

/** A mask over `queued`, four cells to a word, that leaves out the halo. */
const INSIDE = new Int32Array(queued.map((_, cell) => (CELL_OF.includes(cell) ? 0xff : 0)).buffer);
const HALO = INSIDE.map((word) => ~word);

/** The sides from which any cell under a mask is queued. */
function queuedSides(mask: Int32Array): number {
  let sides = 0;
  for (let word = 0; word < queuedWords.length; word++) sides |= queuedWords[word] & mask[word];
  return (sides | (sides >> 8) | (sides >> 16) | (sides >> 24)) & 0xff;
}

/** What a visit to a brick did. */
interface Visit extends Work {
  sweeps: number;
  /** False if its sweeps ran out first. */
  settled: boolean;
}

/** Relaxes and checks one brick at a time: the twin of the relax and remedy shaders. */
export class Relaxer {
  /** For each face, the lowest value that the last call found for it, or `FAR`. */
  readonly offers = new Float32Array(6);
  readonly #links: Uint32Array;
  readonly #nodes: Nodes;
  readonly #schedule: Uint32Array;
  readonly #update: Update;

  constructor(problem: Problem, nodes: Nodes, schedule: Uint32Array) {
    this.#links = problem.layout.links;
    this.#nodes = nodes;
    this.#schedule = schedule;
    this.#update = new UPDATES[problem.update](problem, nodes);
  }

  /** Sweeps a brick until it settles. `offers` then holds the values that could improve a node across each face. */
  relax(slot: number, reasons: number): Visit {
    let whole = (reasons & (WAKE_WHOLE | WAS_REACHED)) !== WAS_REACHED;
    loadTile(this.#nodes, this.#links, this.#schedule, slot);
    this.#queueFaces(whole ? 0 : reasons);

    const visit = { updates: 0, improvements: 0, fetches: 0, sweeps: 0, settled: false };
    let reversed = awayFrom(reasons, this.#lowestCorner());
    for (; !visit.settled && visit.sweeps < MAX_SWEEPS; whole = false) {
      this.#update.sweep(reversed, whole, visit);
      if (whole) this.#meetFacesAhead(slot, reversed);
      visit.sweeps++;
      // What is still queued lies behind the sweep, so the next turns round on those axes.
      const sides = queuedSides(INSIDE);
      reversed = awayFrom(sides, reversed);
      visit.settled = sides === 0;
    }
    if (visit.improvements > 0) storeTile(this.#nodes, slot);
    this.#collectOffers();
    return visit;
  }

  /** Checks a settled brick's faces. `offers` then holds the lowest value that a node on each would take. */
  check(slot: number): void {
    loadTile(this.#nodes, this.#links, this.#schedule, slot);
    for (let face = 0; face < 6; face++) {
      let lowest = FAR;
      for (let i = face * FACE_SIZE; i < (face + 1) * FACE_SIZE; i++) {
        const value = this.#update.trial(FACE_CELLS[i], FACE_STEPS[face]);
        if (
          value < lowest &&
          values[FACE_CELLS[i]] - value > 2 * this.#update.toleranceAt(FACE_CELLS[i], value)
        )
          lowest = value;
      }
      this.offers[face] = lowest;
    }
  }

  /** Queues, both ways across the faces ahead, what a whole sweep has not looked at. */
  #meetFacesAhead(slot: number, reversed: number): void {
    for (let axis = 0; axis < 3; axis++) {
      const face = 2 * axis + 1 - ((reversed >> axis) & 1);
      const step = FACE_STEPS[face];
      const blank = isBlank(this.#schedule, this.#links[slot * LINK_WORDS + face]);
      for (let i = face * FACE_SIZE; i < (face + 1) * FACE_SIZE; i++) {
        const cell = FACE_CELLS[i];
        if (blank || this.#update.helps(cell, step)) queued[cell + step] |= 1 << (face ^ 1);
        if (!blank && this.#update.helps(cell + step, -step)) queued[cell] |= 1 << face;
      }
    }
  }

  #queueFaces(faces: number): void {
    queued.fill(0);
    for (let face = 0; face < 6; face++) {
      if (((faces >> face) & 1) === 0) continue;
      for (let i = face * FACE_SIZE; i < (face + 1) * FACE_SIZE; i++) queued[FACE_CELLS[i]] |= 1 << face;
    }
  }

  /** The corner at which the front is lowest, as the direction of a sweep that starts there. */
  #lowestCorner(): number {
    let lowest = FAR;
    let found = 0;
    for (let corner = 0; corner < 8; corner++) {
      const cell = SWEEP_ORDERS[corner * BRICK_NODES];
      const x = values[cell + FACE_STEPS[corner & 1]];
      const y = values[cell + FACE_STEPS[2 + ((corner >> 1) & 1)]];
      const value = Math.min(values[cell], x, y, values[cell + FACE_STEPS[4 + (corner >> 2)]]);
      if (value >= lowest) continue;
      lowest = value;
      found = corner;
    }
    return found;
  }

  #collectOffers(): void {
    const sides = queuedSides(HALO);
    for (let face = 0; face < 6; face++) {
      this.offers[face] = FAR;
      if ((sides & (1 << (face ^ 1))) === 0) continue;
      const step = FACE_STEPS[face];
      let lowest = FAR;
      for (let i = face * FACE_SIZE; i < (face + 1) * FACE_SIZE; i++) {
        if (queued[FACE_CELLS[i] + step] !== 0 && values[FACE_CELLS[i]] < lowest)
          lowest = values[FACE_CELLS[i]];
      }
      this.offers[face] = lowest;
    }
  }
}

/** Turns a sweep's direction, on each axis where news comes from just one of the `sides`, away from that side. */
function awayFrom(sides: number, reversed: number): number {
  let turned = reversed;
  for (let axis = 0; axis < 3; axis++) {
    const from = (sides >> (2 * axis)) & 3;
    if (from === 1) turned &= ~(1 << axis);
    if (from === 2) turned |= 1 << axis;
  }
  return turned;
}
