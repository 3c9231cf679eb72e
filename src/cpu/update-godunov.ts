import { ROUNDING, SEED_RADIUS } from '../core/problem.ts';
import type { Nodes } from './nodes.ts';
import { CHANGED, type Stencil, type Update } from './update.ts';

/** Solves the sum over axes of max(t - upwind, 0)² = 1 for t. */
export function godunov(x: number, y: number, z: number): number {
  const low = x < y ? x : y;
  const high = x < y ? y : x;
  const a = z < low ? z : low;
  const b = (z < low ? low : z < high ? z : high) - a;
  const c = (z < high ? high : z) - a;
  if (b >= 1) return a + 1;
  // The third axis takes part when it lies below the solution for two.
  if (c * c + (c - b) * (c - b) >= 1) return a + 0.5 * (b + Math.sqrt(2 - b * b));
  return a + (b + c + Math.sqrt(3 - 2 * (b * b + c * c - b * c))) * (1 / 3);
}

/** The first-order upwind scheme for the eikonal equation at unit spacing and speed. */
export class GodunovUpdate implements Update {
  readonly fetches = 0;
  readonly #values: Float32Array;
  readonly #sources: Int32Array;
  readonly #tolerance: number;

  constructor({ values, sources }: Nodes, tolerance: number) {
    this.#values = values;
    this.#sources = sources;
    this.#tolerance = tolerance;
  }

  improve(s: Stencil, offer: boolean): number {
    const values = this.#values;
    const { here } = s;
    const before = values[here];
    const bx = values[here + s.behindX];
    const ax = values[here + s.aheadX];
    const by = values[here + s.behindY];
    const ay = values[here + s.aheadY];
    const bz = values[here + s.behindZ];
    const az = values[here + s.aheadZ];
    const x = bx <= ax ? bx : ax;
    const y = by <= ay ? by : ay;
    const z = bz <= az ? bz : az;
    const solved = before > SEED_RADIUS ? godunov(x, y, z) : before;
    let value = Math.fround(solved > SEED_RADIUS ? solved : SEED_RADIUS);
    let outcome = 0;
    if (value < before) {
      // The colour comes along from the lowest neighbour.
      let donor = bz <= az ? s.behindZ : s.aheadZ;
      if (x <= y && x <= z) donor = bx <= ax ? s.behindX : s.aheadX;
      else if (y <= z) donor = by <= ay ? s.behindY : s.aheadY;
      values[here] = value;
      this.#sources[here] = this.#sources[here + donor];
      outcome = CHANGED;
    } else {
      value = before;
    }

    const tolerance = this.#tolerance + value * ROUNDING;
    if (!offer && before - value <= tolerance) return outcome;
    const above = value + tolerance > SEED_RADIUS ? value + tolerance : SEED_RADIUS;
    const helps = +(bx > above) | (+(ax > above) << 1) | (+(by > above) << 2) | (+(ay > above) << 3);
    return outcome | helps | (+(bz > above) << 4) | (+(az > above) << 5);
  }

  mayImprove(here: number, neighbour: number): boolean {
    return this.#values[neighbour] < this.#values[here];
  }

  trial(s: Stencil): number {
    const values = this.#values;
    const { here } = s;
    const x = Math.min(values[here + s.behindX], values[here + s.aheadX]);
    const y = Math.min(values[here + s.behindY], values[here + s.aheadY]);
    const z = Math.min(values[here + s.behindZ], values[here + s.aheadZ]);
    return Math.max(SEED_RADIUS, godunov(x, y, z));
  }
}
