import { BRICK_NODES, FAR } from '../core/grid/bricks.ts';
import { ROUNDING, SEED_RADIUS, type Problem } from '../core/solver/problem.ts';
import { COURSES, LAYER, ROW, SWEEP_ORDERS, TILE } from './tile.ts';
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

function aboveSeeds(value: number): number {
  return value > SEED_RADIUS ? value : SEED_RADIUS;
}

/** The first-order upwind scheme for the eikonal equation at unit spacing and speed. */
export class GodunovUpdate implements Update {
  readonly #tolerance: number;

  constructor({ tolerance }: Problem) {
    this.#tolerance = tolerance;
  }

  sweep(reversed: number, whole: boolean, work: Work): void {
    if (whole) this.#sweepWhole(reversed, work);
    else this.#sweepQueued(reversed, work);
  }

  helps(cell: number, step: number): boolean {
    return values[cell + step] > aboveSeeds(values[cell] + this.toleranceAt(cell, values[cell]));
  }

  trial(cell: number, step: number): number {
    if (values[cell + step] >= values[cell]) return FAR;
    const x = Math.min(values[cell - 1], values[cell + 1]);
    const y = Math.min(values[cell - ROW], values[cell + ROW]);
    const z = Math.min(values[cell - LAYER], values[cell + LAYER]);
    return aboveSeeds(godunov(x, y, z, 1));
  }

  toleranceAt(_: number, value: number): number {
    return this.#tolerance + value * ROUNDING;
  }

  #sweepWhole(reversed: number, work: Work): void {
    const least = this.#tolerance;
    const { backX, backY, backZ, aheadX, aheadY, aheadZ } = COURSES[reversed];
    let improvements = 0;
    for (let i = reversed << 9, end = i + BRICK_NODES; i < end; i++) {
      const cell = SWEEP_ORDERS[i];
      const x = values[(cell + backX) | 0];
      const y = values[(cell + backY) | 0];
      const z = values[(cell + backZ) | 0];
      const before = values[cell];
      let value = aboveSeeds(godunov(x, y, z, 1));
      if (value < before) {
        values[cell] = value;
        // The colour comes along from the lowest neighbour.
        sources[cell] = sources[(cell + (x <= y && x <= z ? backX : y <= z ? backY : backZ)) | 0];
        improvements++;
      } else {
        value = before;
      }
      const above = aboveSeeds(value + least + value * ROUNDING);
      if (x > above) queued[cell + backX] |= aheadX;
      if (y > above) queued[cell + backY] |= aheadY;
      if (z > above) queued[cell + backZ] |= aheadZ;
    }
    work.updates += BRICK_NODES;
    work.improvements += improvements;
  }

  #sweepQueued(reversed: number, work: Work): void {
    const least = this.#tolerance;
    let updates = 0;
    let improvements = 0;
    for (let i = reversed << 9, end = i + BRICK_NODES; i < end; i++) {
      const cell = SWEEP_ORDERS[i];
      if (queued[cell] === 0) continue;
      queued[cell] = 0;
      const before = values[cell];
      if (before <= SEED_RADIUS) continue;
      updates++;
      const x0 = values[cell - 1];
      const x1 = values[cell + 1];
      const y0 = values[cell - ROW];
      const y1 = values[cell + ROW];
      const z0 = values[cell - LAYER];
      const z1 = values[cell + LAYER];
      const x = x0 <= x1 ? x0 : x1;
      const y = y0 <= y1 ? y0 : y1;
      const z = z0 <= z1 ? z0 : z1;
      const value = Math.fround(aboveSeeds(godunov(x, y, z, 1)));
      if (value >= before) continue;
      let donor = z0 <= z1 ? -LAYER : LAYER;
      if (x <= y && x <= z) donor = x0 <= x1 ? -1 : 1;
      else if (y <= z) donor = y0 <= y1 ? -ROW : ROW;
      values[cell] = value;
      sources[cell] = sources[cell + donor];
      improvements++;

      const above = value + least + value * ROUNDING;
      if (before <= above) continue;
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
}
