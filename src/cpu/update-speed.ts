import { BRICK_NODES, FAR } from '../core/bricks.ts';
import type { Vec3 } from '../core/grid.ts';
import { TIME_ROUNDING, type Problem } from '../core/problem.ts';
import { NONE } from './nodes.ts';
import { CELL_OF, LAYER, ROW, SWEEP_ORDERS, TILE } from './tile.ts';
import { godunov } from './update-godunov.ts';
import type { Update, Work } from './update.ts';

const { values, sources, queued } = TILE;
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

/** 1 for the cells of the brick itself. */
const INSIDE = new Uint8Array(queued.length).map((_, cell) => Number(CELL_OF.includes(cell)));

/** Queues the cell a `step` beyond one that changed, unless it is a wall or has an earlier time on its far side. */
function pass(cell: number, step: number, side: number): void {
  if (sources[cell] !== NONE && (INSIDE[cell] === 0 || values[cell - step] <= values[cell + step]))
    queued[cell] |= side;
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
    const isEven = this.#isEven;
    const least = this.#tolerance;
    let updates = 0;
    let improvements = 0;
    for (let i = reversed * BRICK_NODES; i < (reversed + 1) * BRICK_NODES; i++) {
      const cell = SWEEP_ORDERS[i];
      if (queued[cell] === 0 && !whole) continue;
      queued[cell] = 0;
      if (sources[cell] === NONE) continue;
      updates++;
      const slowness = slownesses[cell];
      const before = values[cell];
      const x0 = values[cell - 1];
      const x1 = values[cell + 1];
      const y0 = values[cell - ROW];
      const y1 = values[cell + ROW];
      const z0 = values[cell - LAYER];
      const z1 = values[cell + LAYER];
      const x = x0 < x1 ? x0 : x1;
      const y = y0 < y1 ? y0 : y1;
      const z = z0 < z1 ? z0 : z1;
      let value = Math.fround(isEven ? godunov(x, y, z, slowness) : arrival(x, y, z, slowness));
      if (value < before) {
        values[cell] = value;
        improvements++;
      } else {
        value = before;
      }

      const tolerance = least * slowness + value * TIME_ROUNDING;
      if (!whole && before - value <= tolerance) continue;
      const above = value + tolerance;
      if (x1 > above) pass(cell + 1, 1, 1);
      if (x0 > above) pass(cell - 1, -1, 2);
      if (y1 > above) pass(cell + ROW, ROW, 4);
      if (y0 > above) pass(cell - ROW, -ROW, 8);
      if (z1 > above) pass(cell + LAYER, LAYER, 16);
      if (z0 > above) pass(cell - LAYER, -LAYER, 32);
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
