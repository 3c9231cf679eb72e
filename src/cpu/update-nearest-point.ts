import { BRICK_NODES, FAR } from '../core/grid/bricks.ts';
import { ROUNDING, type Problem } from '../core/solver/problem.ts';
import { NONE, type Nodes } from './nodes.ts';
import { COURSES, PLACE_OF, SWEEP_ORDERS, TILE } from './tile.ts';
import type { Update, Work } from './update.ts';

const { values, sources, queued, corner } = TILE;

/** The squared distance from a place to a site. */
function squaredTo(sites: Float32Array, site: number, x: number, y: number, z: number): number {
  const dx = x - sites[site << 2];
  const dy = y - sites[(site << 2) | 1];
  const dz = z - sites[(site << 2) | 2];
  return dx * dx + dy * dy + dz * dz;
}

function square(value: number): number {
  return value * value;
}

/** A node adopts a neighbour's nearest point when that is closer, and stores the true distance to it. */
export class NearestPointUpdate implements Update {
  readonly #tolerance: number;
  readonly #sites: Float32Array;

  constructor({ tolerance }: Problem, { sites }: Nodes) {
    this.#tolerance = tolerance;
    this.#sites = sites;
  }

  /** The candidates are written out one by one: a loop over them, or a helper, takes a quarter longer. */
  sweep(reversed: number, whole: boolean, work: Work): void {
    const sites = this.#sites;
    const least = this.#tolerance;
    const { backX, backY, backZ, behindX, behindY, behindZ, aheadX, aheadY, aheadZ } = COURSES[reversed];
    // One step back changes a squared distance by 1 + slope * offset.
    const slopeX = backX < 0 ? -2 : 2;
    const slopeY = backY < 0 ? -2 : 2;
    const slopeZ = backZ < 0 ? -2 : 2;
    const ahead = aheadX | aheadY | aheadZ;
    let updates = 0;
    let improvements = 0;
    let fetches = 0;
    for (let i = reversed << 9, end = i + BRICK_NODES; i < end; i++) {
      const cell = SWEEP_ORDERS[i];
      const sides = queued[cell];
      if (!whole && sides === 0) continue;
      queued[cell] = 0;
      updates++;
      const x = corner[0] + PLACE_OF[3 * cell];
      const y = corner[1] + PLACE_OF[3 * cell + 1];
      const z = corner[2] + PLACE_OF[3 * cell + 2];
      const own = sources[cell];
      const before = values[cell];
      let source = own;
      let nearest = before * before;
      let squared: number;

      const a = sources[(cell + backZ) | 0];
      if (a !== own && a !== NONE) {
        fetches++;
        squared = squaredTo(sites, a, x, y, z);
        if (squared < nearest) {
          nearest = squared;
          source = a;
        }
      }
      const b = sources[(cell + backY) | 0];
      if (b !== a && b !== own && b !== NONE) {
        fetches++;
        squared = squaredTo(sites, b, x, y, z);
        if (squared < nearest) {
          nearest = squared;
          source = b;
        }
      }
      const c = sources[(cell + backX) | 0];
      if (c !== a && c !== b && c !== own && c !== NONE) {
        fetches++;
        squared = squaredTo(sites, c, x, y, z);
        if (squared < nearest) {
          nearest = squared;
          source = c;
        }
      }
      let d = sources[(cell + backX + backY) | 0];
      if (d !== a && d !== b && d !== c && d !== own && d !== NONE) {
        fetches++;
        squared = squaredTo(sites, d, x, y, z);
        if (squared < nearest) {
          nearest = squared;
          source = d;
        }
      }
      d = sources[(cell + backY + backZ) | 0];
      if (d !== a && d !== b && d !== c && d !== own && d !== NONE) {
        fetches++;
        squared = squaredTo(sites, d, x, y, z);
        if (squared < nearest) {
          nearest = squared;
          source = d;
        }
      }
      d = sources[(cell + backZ + backX) | 0];
      if (d !== a && d !== b && d !== c && d !== own && d !== NONE) {
        fetches++;
        squared = squaredTo(sites, d, x, y, z);
        if (squared < nearest) {
          nearest = squared;
          source = d;
        }
      }
      d = sources[(cell + backX + backY + backZ) | 0];
      if (d !== a && d !== b && d !== c && d !== own && d !== NONE) {
        fetches++;
        squared = squaredTo(sites, d, x, y, z);
        if (squared < nearest) {
          nearest = squared;
          source = d;
        }
      }
      // The neighbours ahead count only if one of them has asked for this update.
      if ((sides & ahead) !== 0) {
        d = sources[cell - backX];
        if (d !== source && d !== NONE) {
          fetches++;
          squared = squaredTo(sites, d, x, y, z);
          if (squared < nearest) {
            nearest = squared;
            source = d;
          }
        }
        d = sources[cell - backY];
        if (d !== source && d !== NONE) {
          fetches++;
          squared = squaredTo(sites, d, x, y, z);
          if (squared < nearest) {
            nearest = squared;
            source = d;
          }
        }
        d = sources[cell - backZ];
        if (d !== source && d !== NONE) {
          fetches++;
          squared = squaredTo(sites, d, x, y, z);
          if (squared < nearest) {
            nearest = squared;
            source = d;
          }
        }
      }

      const value = Math.fround(Math.sqrt(nearest));
      if (value < before) {
        values[cell] = value;
        sources[cell] = source;
        improvements++;
      } else if (whole && own !== NONE) {
        source = own;
      } else {
        continue;
      }

      const stepped = nearest + 1 + 2 * value * (least + value * ROUNDING);
      const alongX = slopeX * (x - sites[source << 2]);
      const alongY = slopeY * (y - sites[(source << 2) | 1]);
      const alongZ = slopeZ * (z - sites[(source << 2) | 2]);
      if (stepped + alongX < square(values[(cell + backX) | 0])) queued[cell + backX] |= aheadX;
      if (stepped + alongY < square(values[(cell + backY) | 0])) queued[cell + backY] |= aheadY;
      if (stepped + alongZ < square(values[(cell + backZ) | 0])) queued[cell + backZ] |= aheadZ;
      if (whole) continue;
      if (stepped - alongX < square(values[(cell - backX) | 0])) queued[cell - backX] |= behindX;
      if (stepped - alongY < square(values[(cell - backY) | 0])) queued[cell - backY] |= behindY;
      if (stepped - alongZ < square(values[(cell - backZ) | 0])) queued[cell - backZ] |= behindZ;
    }
    work.updates += updates;
    work.improvements += improvements;
    work.fetches += fetches;
  }

  helps(cell: number, step: number): boolean {
    const value = this.trial(cell + step, -step);
    return values[cell + step] - value > this.toleranceAt(cell, value);
  }

  trial(cell: number, step: number): number {
    const other = sources[cell + step];
    if (other === sources[cell] || other === NONE) return FAR;
    const x = corner[0] + PLACE_OF[3 * cell];
    const y = corner[1] + PLACE_OF[3 * cell + 1];
    return Math.sqrt(squaredTo(this.#sites, other, x, y, corner[2] + PLACE_OF[3 * cell + 2]));
  }

  toleranceAt(_: number, value: number): number {
    return this.#tolerance + value * ROUNDING;
  }
}
