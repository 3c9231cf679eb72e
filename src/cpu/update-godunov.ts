import { BRICK_NODES, FAR } from '../core/bricks.ts';
import { ROUNDING, SEED_RADIUS, type Problem } from '../core/problem.ts';
import { LAYER, ROW, SWEEP_ORDERS, TILE } from './tile.ts';
import type { Update, Work } from './update.ts';

const { values, sources, queued } = TILE;

/** Solves the sum over axes of max(t - upwind, 0)² = step² for t. */
export function godunov(x: number, y: number, z: number, step: number): number {
  const low = x < y ? x : y;
  const high = x < y ? y : x;
  const a = z < low ? z : low;
  return a + rise((z < low ? low : z < high ? z : high) - a, (z < high ? high : z) - a, step);
}

/** The same above the lowest neighbour, with the others at b ≤ c. Both are short enough to be inlined. */
function rise(b: number, c: number, step: number): number {
  if (b >= step) return step;
  const squared = step * step;
  // The third axis takes part when it lies below the solution for two.
  if (c * c + (c - b) * (c - b) >= squared) return 0.5 * (b + Math.sqrt(2 * squared - b * b));
  return (b + c + Math.sqrt(3 * squared - 2 * (b * b + c * c - b * c))) * (1 / 3);
}

/** The first-order upwind scheme for the eikonal equation at unit spacing and speed. */
export class GodunovUpdate implements Update {
  readonly #tolerance: number;

  constructor({ tolerance }: Problem) {
    this.#tolerance = tolerance;
  }

  sweep(reversed: number, offer: boolean, work: Work): void {
    const least = this.#tolerance;
    let updates = 0;
    let improvements = 0;
    for (let i = reversed * BRICK_NODES; i < (reversed + 1) * BRICK_NODES; i++) {
      const cell = SWEEP_ORDERS[i];
      if (queued[cell] === 0) continue;
      queued[cell] = 0;
      updates++;
      const before = values[cell];
      if (before <= SEED_RADIUS && !offer) continue;
      const x0 = values[cell - 1];
      const x1 = values[cell + 1];
      const y0 = values[cell - ROW];
      const y1 = values[cell + ROW];
      const z0 = values[cell - LAYER];
      const z1 = values[cell + LAYER];
      const x = x0 <= x1 ? x0 : x1;
      const y = y0 <= y1 ? y0 : y1;
      const z = z0 <= z1 ? z0 : z1;
      const solved = before > SEED_RADIUS ? godunov(x, y, z, 1) : SEED_RADIUS;
      let value = Math.fround(solved > SEED_RADIUS ? solved : SEED_RADIUS);
      if (value < before) {
        // The colour comes along from the lowest neighbour.
        let donor = z0 <= z1 ? -LAYER : LAYER;
        if (x <= y && x <= z) donor = x0 <= x1 ? -1 : 1;
        else if (y <= z) donor = y0 <= y1 ? -ROW : ROW;
        values[cell] = value;
        sources[cell] = sources[cell + donor];
        improvements++;
      } else {
        value = before;
      }

      const tolerance = least + value * ROUNDING;
      if (!offer && before - value <= tolerance) continue;
      const above = value + tolerance > SEED_RADIUS ? value + tolerance : SEED_RADIUS;
      if (x1 > above) queued[cell + 1] |= 1;
      if (x0 > above) queued[cell - 1] |= 2;
      if (y1 > above) queued[cell + ROW] |= 4;
      if (y0 > above) queued[cell - ROW] |= 8;
      if (z1 > above) queued[cell + LAYER] |= 16;
      if (z0 > above) queued[cell - LAYER] |= 32;
    }
    work.updates += updates;
    work.improvements += improvements;
  }

  toleranceAt(_: number, value: number): number {
    return this.#tolerance + value * ROUNDING;
  }

  trial(cell: number, step: number): number {
    if (values[cell + step] >= values[cell]) return FAR;
    const x = Math.min(values[cell - 1], values[cell + 1]);
    const y = Math.min(values[cell - ROW], values[cell + ROW]);
    const z = Math.min(values[cell - LAYER], values[cell + LAYER]);
    return Math.max(SEED_RADIUS, godunov(x, y, z, 1));
  }
}
