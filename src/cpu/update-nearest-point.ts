import { BRICK_NODES, FAR, SITE_WORDS } from '../core/bricks.ts';
import { ROUNDING, type Problem } from '../core/problem.ts';
import { NONE, type Nodes } from './nodes.ts';
import { LAYER, PLACE_OF, ROW, SWEEP_ORDERS, TILE } from './tile.ts';
import type { Update, Work } from './update.ts';

const { values, sources, queued, corner } = TILE;

/** For each direction of a sweep, the steps to the neighbours that it consults: behind, diagonally behind, ahead. */
const NEIGHBOURS = Int32Array.from(
  [0, 1, 2, 3, 4, 5, 6, 7].flatMap((reversed) => {
    const [x, y, z] = [1, ROW, LAYER].map((stride, axis) => ((reversed >> axis) & 1 ? stride : -stride));
    return [x, x + y, y, y + z, z, z + x, x + y + z, -x, -y, -z];
  }),
);
const CONSULTED = NEIGHBOURS.length / 8;

/** A node adopts a neighbour's nearest point when that is closer, and stores the true distance to it. */
export class NearestPointUpdate implements Update {
  readonly #tolerance: number;
  readonly #sites: Float32Array;

  constructor({ tolerance }: Problem, { sites }: Nodes) {
    this.#tolerance = tolerance;
    this.#sites = sites;
  }

  sweep(reversed: number, offer: boolean, work: Work): void {
    const sites = this.#sites;
    const least = this.#tolerance;
    let updates = 0;
    let improvements = 0;
    let fetches = 0;
    for (let i = reversed * BRICK_NODES; i < (reversed + 1) * BRICK_NODES; i++) {
      const cell = SWEEP_ORDERS[i];
      if (queued[cell] === 0) continue;
      queued[cell] = 0;
      updates++;
      const x = corner[0] + PLACE_OF[3 * cell];
      const y = corner[1] + PLACE_OF[3 * cell + 1];
      const z = corner[2] + PLACE_OF[3 * cell + 2];
      const own = sources[cell];
      const before = values[cell];
      let source = own;
      let nearest = before * before;
      let tried = own;
      for (let n = reversed * CONSULTED; n < (reversed + 1) * CONSULTED; n++) {
        const other = sources[cell + NEIGHBOURS[n]];
        if (other === source || other === NONE || other === tried || other === own) continue;
        const dx = x - sites[other * SITE_WORDS];
        const dy = y - sites[other * SITE_WORDS + 1];
        const dz = z - sites[other * SITE_WORDS + 2];
        const squared = dx * dx + dy * dy + dz * dz;
        fetches++;
        tried = squared < nearest ? source : other;
        if (squared >= nearest) continue;
        nearest = squared;
        source = other;
      }

      const value = source === own ? before : Math.fround(Math.sqrt(nearest));
      if (value < before) {
        values[cell] = value;
        sources[cell] = source;
        improvements++;
      } else if (offer && own !== NONE) {
        source = own;
      } else {
        continue;
      }

      // One step along an axis changes the squared distance by 1 ± 2 * offset.
      const dx = x - sites[source * SITE_WORDS];
      const dy = y - sites[source * SITE_WORDS + 1];
      const dz = z - sites[source * SITE_WORDS + 2];
      const stepped = dx * dx + dy * dy + dz * dz + 1;
      const tolerance = least + value * ROUNDING;
      if (beats(stepped + 2 * dx, values[cell + 1] - tolerance)) queued[cell + 1] |= 1;
      if (beats(stepped - 2 * dx, values[cell - 1] - tolerance)) queued[cell - 1] |= 2;
      if (beats(stepped + 2 * dy, values[cell + ROW] - tolerance)) queued[cell + ROW] |= 4;
      if (beats(stepped - 2 * dy, values[cell - ROW] - tolerance)) queued[cell - ROW] |= 8;
      if (beats(stepped + 2 * dz, values[cell + LAYER] - tolerance)) queued[cell + LAYER] |= 16;
      if (beats(stepped - 2 * dz, values[cell - LAYER] - tolerance)) queued[cell - LAYER] |= 32;
    }
    work.updates += updates;
    work.improvements += improvements;
    work.fetches += fetches;
  }

  toleranceAt(_: number, value: number): number {
    return this.#tolerance + value * ROUNDING;
  }

  trial(cell: number, step: number): number {
    const other = sources[cell + step];
    if (other === sources[cell] || other === NONE) return FAR;
    const dx = corner[0] + PLACE_OF[3 * cell] - this.#sites[other * SITE_WORDS];
    const dy = corner[1] + PLACE_OF[3 * cell + 1] - this.#sites[other * SITE_WORDS + 1];
    const dz = corner[2] + PLACE_OF[3 * cell + 2] - this.#sites[other * SITE_WORDS + 2];
    return Math.sqrt(dx * dx + dy * dy + dz * dz);
  }
}

function beats(squared: number, distance: number): boolean {
  return squared < distance * distance && distance > 0;
}
