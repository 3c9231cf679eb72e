import { FAR, SITE_WORDS } from '../core/bricks.ts';
import { ROUNDING } from '../core/problem.ts';
import { NONE, type Nodes } from './nodes.ts';
import { CHANGED, type Stencil, type Update } from './update.ts';

/** Whether a site at this squared distance beats a node's value by more than the tolerance. */
function beats(squared: number, value: number, tolerance: number): number {
  const toBeat = value - tolerance;
  return +(toBeat > 0) & +(squared < toBeat * toBeat);
}

/** A node adopts a neighbour's nearest point when that is closer, and stores the true distance to it. */
export class NearestPointUpdate implements Update {
  fetches = 0;
  readonly #values: Float32Array;
  readonly #sources: Int32Array;
  readonly #sites: Float32Array;
  readonly #tolerance: number;
  /** The sources of the neighbours, and how many of them are worth reading. */
  readonly #candidates = new Int32Array(10);

  constructor({ values, sources, sites }: Nodes, tolerance: number) {
    this.#values = values;
    this.#sources = sources;
    this.#sites = sites;
    this.#tolerance = tolerance;
  }

  improve(s: Stencil, offer: boolean): number {
    const values = this.#values;
    const sites = this.#sites;
    const candidates = this.#candidates;
    const { here } = s;
    const own = this.#sources[here];
    const count = this.#gather(s, own);
    const before = values[here];
    let source = own;
    let least = before * before;
    for (let i = 0; i < count; i++) {
      const at = candidates[i] * SITE_WORDS;
      const dx = s.x - sites[at];
      const dy = s.y - sites[at + 1];
      const dz = s.z - sites[at + 2];
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared < least) {
        least = squared;
        source = candidates[i];
      }
    }
    this.fetches += count;

    let value = source === own ? before : Math.fround(Math.sqrt(least));
    let outcome = 0;
    if (value < before) {
      values[here] = value;
      this.#sources[here] = source;
      outcome = CHANGED;
    } else if (offer && own !== NONE) {
      value = before;
      source = own;
    } else {
      return 0;
    }

    // One step along an axis changes the squared distance by 1 ± 2 * offset.
    const dx = s.x - sites[source * SITE_WORDS];
    const dy = s.y - sites[source * SITE_WORDS + 1];
    const dz = s.z - sites[source * SITE_WORDS + 2];
    const stepped = dx * dx + dy * dy + dz * dz + 1;
    const slopeX = 2 * dx * s.directionX;
    const slopeY = 2 * dy * s.directionY;
    const slopeZ = 2 * dz * s.directionZ;
    const tolerance = this.#tolerance + value * ROUNDING;
    return (
      outcome |
      beats(stepped - slopeX, values[here + s.behindX], tolerance) |
      (beats(stepped + slopeX, values[here + s.aheadX], tolerance) << 1) |
      (beats(stepped - slopeY, values[here + s.behindY], tolerance) << 2) |
      (beats(stepped + slopeY, values[here + s.aheadY], tolerance) << 3) |
      (beats(stepped - slopeZ, values[here + s.behindZ], tolerance) << 4) |
      (beats(stepped + slopeZ, values[here + s.aheadZ], tolerance) << 5)
    );
  }

  mayImprove(here: number, neighbour: number): boolean {
    return this.#sources[neighbour] !== this.#sources[here];
  }

  trial(s: Stencil): number {
    const sites = this.#sites;
    let least = FAR * FAR;
    for (let i = this.#gather(s, this.#sources[s.here]) - 1; i >= 0; i--) {
      const at = this.#candidates[i] * SITE_WORDS;
      const dx = s.x - sites[at];
      const dy = s.y - sites[at + 1];
      const dz = s.z - sites[at + 2];
      least = Math.min(least, dx * dx + dy * dy + dz * dz);
    }
    return Math.sqrt(least);
  }

  /** Lists the neighbours' sources, without branches, but for none, the node's own and most repeats. */
  #gather(
    { here, behindX, aheadX, behindY, aheadY, behindZ, aheadZ, crossings }: Stencil,
    own: number,
  ): number {
    const sources = this.#sources;
    const list = this.#candidates;
    const x = sources[here + behindX];
    const y = sources[here + behindY];
    const z = sources[here + behindZ];
    const xy = (crossings & 3) === 3 ? own : sources[here + behindX + behindY];
    const yz = (crossings & 6) === 6 ? own : sources[here + behindY + behindZ];
    const zx = (crossings & 5) === 5 ? own : sources[here + behindZ + behindX];
    const xyz = crossings & (crossings - 1) ? own : sources[here + behindX + behindY + behindZ];
    let count = keep(list, 0, x, own, own, own);
    count = keep(list, count, y, own, x, x);
    count = keep(list, count, z, own, x, y);
    count = keep(list, count, xy, own, x, y);
    count = keep(list, count, yz, own, y, z);
    count = keep(list, count, zx, own, z, x);
    count = keep(list, count, xyz, own, xy, z);
    count = keep(list, count, sources[here + aheadX], own, x, y);
    count = keep(list, count, sources[here + aheadY], own, y, z);
    return keep(list, count, sources[here + aheadZ], own, z, x);
  }
}

/** Appends a source unless it is none or one of three others, and returns the new count. */
function keep(list: Int32Array, count: number, source: number, a: number, b: number, c: number): number {
  list[count] = source;
  return count + (+(source !== NONE) & +(source !== a) & +(source !== b) & +(source !== c));
}
