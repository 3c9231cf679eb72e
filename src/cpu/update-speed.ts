import { BRICK_NODES, FAR } from '../core/grid/bricks.ts';
import type { Vec3 } from '../core/grid/grid.ts';
import { TIME_ROUNDING, type Problem } from '../core/solver/problem.ts';
import { NONE } from './nodes.ts';
import { CELL_OF, COURSES, LAST_CELL, LAYER, ROW, SWEEP_ORDERS, TILE } from './tile.ts';
import { godunov } from './update-godunov.ts';
import type { Update, Work } from './update.ts';

const { values, bits, sources, queued } = TILE;
/** A cell's source word holds its slowness as a float, or `NONE` in a wall. */
const slownesses = new Float32Array(sources.buffer);

/** Bit 0: y < x. Bit 1: z < x. Bit 2: z < y. */
function orderOf(x: number, y: number, z: number): number {
  return +(y < x) | (+(z < x) << 1) | (+(z < y) << 2);
}

/** For each order of the three axes' times, their weights in that order. Two orders cannot occur. */
function weightsByOrder([x, y, z]: Vec3): Float64Array {
  const never = [0, 0, 0];
  return Float64Array.from(
    [[x, y, z], [y, x, z], never, [y, z, x], [x, z, y], never, [z, x, y], [z, y, x]].flat(),
  );
}

/** Those of the solve that has the tile. */
const WEIGHTS = weightsByOrder([1, 1, 1]);
let weightsOwner: Float64Array | undefined;

/** Solves the sum over axes of weight * max(t - upwind, 0)² = slowness² for t. */
function arrival(x: number, y: number, z: number, slowness: number): number {
  const at = 3 * orderOf(x, y, z);
  const low = x < y ? x : y;
  const high = x < y ? y : x;
  const a = z < low ? z : low;
  return (
    a + rise((z < low ? low : z < high ? z : high) - a, (z < high ? high : z) - a, at, slowness * slowness)
  );
}

/** The same above the lowest neighbour, with the others at b ≤ c. */
function rise(b: number, c: number, at: number, squared: number): number {
  const wa = WEIGHTS[at];
  // An axis takes part when it lies below the solution for the axes before it.
  const wb = wa * b * b < squared ? WEIGHTS[at + 1] : 0;
  const apart = WEIGHTS[at + 1] * (c - b) * (c - b);
  const wc = wa * c * c + apart < squared ? WEIGHTS[at + 2] : 0;
  const total = wa + wb + wc;
  return (wb * b + wc * c + Math.sqrt(total * squared - wa * (wb * b * b + wc * c * c) - wc * apart)) / total;
}

/** All ones for the cells of the halo. */
const IN_HALO = new Int8Array(queued.length).map((_, cell) => (CELL_OF.includes(cell) ? 0 : -1));

/** A time that a neighbour must be later than to hear of a change. */
const NEWS = new Float32Array(1);
const NEWS_BITS = new Int32Array(NEWS.buffer);

/**
 * All ones if a cell should be updated because the one before it has changed to `now`: it is later than the news,
 * is no wall, and has no earlier time on its far side.
 */
function hears(next: number, beyond: number, now: number): number {
  return (
    ((NEWS_BITS[0] - bits[next]) & ~sources[next] & ((now - bits[beyond & LAST_CELL] - 1) | IN_HALO[next])) >>
    31
  );
}

/** The first-order upwind scheme for the eikonal equation with a speed field and any spacing. */
export class SpeedUpdate implements Update {
  readonly #tolerance: number;
  readonly #weights: Float64Array;
  /** Even spacing needs no weights, and no division. */
  readonly #isEven: boolean;

  constructor({ tolerance, weights }: Problem) {
    this.#tolerance = tolerance;
    this.#weights = weightsByOrder(weights);
    this.#isEven = weights.every((weight) => weight === 1);
  }

  #takeWeights(): void {
    if (weightsOwner !== this.#weights) WEIGHTS.set((weightsOwner = this.#weights));
  }

  sweep(reversed: number, whole: boolean, work: Work): void {
    this.#takeWeights();
    if (whole) this.#sweepWhole(reversed, work);
    else this.#sweepQueued(reversed, work);
  }

  #sweepWhole(reversed: number, work: Work): void {
    const isEven = this.#isEven;
    const least = this.#tolerance;
    const { backX, backY, backZ, aheadX, aheadY, aheadZ } = COURSES[reversed];
    let improvements = 0;
    for (let i = reversed << 9, end = i + BRICK_NODES; i < end; i++) {
      const cell = SWEEP_ORDERS[i];
      if (sources[cell] === NONE) continue;
      const slowness = slownesses[cell];
      const x = values[(cell + backX) | 0];
      const y = values[(cell + backY) | 0];
      const z = values[(cell + backZ) | 0];
      const found = isEven ? godunov(x, y, z, slowness) : arrival(x, y, z, slowness);
      if (found < values[cell]) {
        values[cell] = found;
        improvements++;
      }
      const above = values[cell] * (1 + TIME_ROUNDING) + least * slowness;
      if (x > above && sources[cell + backX] !== NONE) queued[cell + backX] |= aheadX;
      if (y > above && sources[cell + backY] !== NONE) queued[cell + backY] |= aheadY;
      if (z > above && sources[cell + backZ] !== NONE) queued[cell + backZ] |= aheadZ;
    }
    work.updates += BRICK_NODES;
    work.improvements += improvements;
  }

  /** Most of these sweeps follow ragged fronts, whose branches cannot be predicted. So signs stand in for them. */
  #sweepQueued(reversed: number, work: Work): void {
    const isEven = this.#isEven;
    const least = this.#tolerance;
    let updates = 0;
    let improvements = 0;
    for (let i = reversed << 9, end = i + BRICK_NODES; i < end; i++) {
      const cell = SWEEP_ORDERS[i];
      if (queued[cell] === 0) continue;
      queued[cell] = 0;
      if (sources[cell] === NONE) continue;
      updates++;
      const slowness = slownesses[cell];
      const before = values[cell];
      const x = values[cell - 1 + (((bits[cell + 1] - bits[cell - 1]) >> 31) & 2)];
      const y = values[cell - ROW + (((bits[cell + ROW] - bits[cell - ROW]) >> 31) & (2 * ROW))];
      const z = values[cell - LAYER + (((bits[cell + LAYER] - bits[cell - LAYER]) >> 31) & (2 * LAYER))];
      const value = Math.fround(isEven ? godunov(x, y, z, slowness) : arrival(x, y, z, slowness));
      if (value >= before) continue;
      values[cell] = value;
      improvements++;

      const above = value + least * slowness + value * TIME_ROUNDING;
      if (before <= above) continue;
      NEWS[0] = above;
      const now = bits[cell];
      queued[cell + 1] |= hears(cell + 1, cell + 2, now) & 1;
      queued[cell - 1] |= hears(cell - 1, cell - 2, now) & 2;
      queued[cell + ROW] |= hears(cell + ROW, cell + 2 * ROW, now) & 4;
      queued[cell - ROW] |= hears(cell - ROW, cell - 2 * ROW, now) & 8;
      queued[cell + LAYER] |= hears(cell + LAYER, cell + 2 * LAYER, now) & 16;
      queued[cell - LAYER] |= hears(cell - LAYER, cell - 2 * LAYER, now) & 32;
    }
    work.updates += updates;
    work.improvements += improvements;
  }

  trial(cell: number, step: number): number {
    if (values[cell + step] >= values[cell] || sources[cell] === NONE) return FAR;
    const x = Math.min(values[cell - 1], values[cell + 1]);
    const y = Math.min(values[cell - ROW], values[cell + ROW]);
    const z = Math.min(values[cell - LAYER], values[cell + LAYER]);
    this.#takeWeights();
    return arrival(x, y, z, slownesses[cell]);
  }

  helps(cell: number, step: number): boolean {
    return (
      sources[cell] !== NONE &&
      sources[cell + step] !== NONE &&
      values[cell + step] > values[cell] + this.toleranceAt(cell, values[cell])
    );
  }

  toleranceAt(cell: number, value: number): number {
    return this.#tolerance * slownesses[cell] + value * TIME_ROUNDING;
  }
}
