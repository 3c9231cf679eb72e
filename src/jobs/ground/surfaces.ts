import { SLOPE, tooManyCells, type Cells } from './cells.ts';

const MAX_SURFACES = 2 ** 24;

/** Heights that should be equal may differ by this share of a step. */
const ROUNDING = 1e-6;

/** With points this few steps over it, a surface is the foot of a wall. */
const WALL_STEPS = 3;

/** A place on the ground. */
export interface Footing {
  u: number;
  v: number;
  z: number;
  /** Something stands on it, so the ground goes no further. */
  isWall: boolean;
}

/** The points over each cell, as runs of heights with no gap that a vehicle could not step over. The order of the points does not matter. */
export class Surfaces {
  readonly cells: Cells;
  readonly step: number;
  /** The most by which the ground rises from a cell to the next. */
  readonly rise: number;
  /** Each cell's lowest surface, and the one over each surface. -1 ends a list. */
  readonly #first: Int32Array;
  readonly #next: number[] = [];
  readonly #low: number[] = [];
  readonly #high: number[] = [];
  readonly #points: number[] = [];
  /** Where the lowest point lies. */
  readonly #u: number[] = [];
  readonly #v: number[] = [];

  constructor(cells: Cells, step: number) {
    this.cells = cells;
    this.step = step * (1 + ROUNDING);
    this.rise = this.riseOver(1);
    this.#first = new Int32Array(cells.nx * cells.ny).fill(-1);
  }

  /** The most by which two neighbouring places on the ground differ, if they are this many cells apart. */
  riseOver(distance: number): number {
    return Math.max(this.step, SLOPE * distance * this.cells.side + ROUNDING * this.step);
  }

  readonly add = (cell: number, u: number, v: number, z: number): void => {
    const next = this.#next;
    const high = this.#high;
    let below = -1;
    let at = this.#first[cell];
    for (; at >= 0 && high[at] + this.rise < z; at = next[at]) below = at;
    if (at < 0 || z < this.#low[at] - this.rise) {
      if (next.length === MAX_SURFACES) throw tooManyCells();
      if (below < 0) this.#first[cell] = next.length;
      else next[below] = next.length;
      at = next.push(at) - 1;
      this.#low[at] = Infinity;
      high[at] = z;
      this.#points[at] = 0;
    }
    this.#points[at]++;
    if (z < this.#low[at]) {
      this.#low[at] = z;
      this.#u[at] = u;
      this.#v[at] = v;
    }
    if (z <= high[at]) return;
    high[at] = z;
    const above = next[at];
    if (above < 0 || this.#low[above] - z > this.rise) return;
    high[at] = high[above];
    this.#points[at] += this.#points[above];
    next[at] = next[above];
  };

  /** The heights at which one could stand over a cell. */
  *levelsOf(cell: number): Generator<number> {
    for (let at = this.#first[cell]; at >= 0; at = this.#next[at]) {
      yield this.#low[at];
      if (this.#isTall(at)) yield this.#high[at];
    }
  }

  /** The surface of a cell whose foot or top is within `tolerance` of a height, or -1. */
  near(cell: number, z: number, tolerance: number): number {
    let [best, least] = [-1, tolerance];
    for (let at = this.#first[cell]; at >= 0 && this.#low[at] <= z + tolerance; at = this.#next[at]) {
      const apart = Math.abs(this.levelOf(at, z) - z);
      if (apart <= least) [best, least] = [at, apart];
    }
    return best;
  }

  /** A surface's foot; or its top, if it is tall and that is nearer to `z`, as where a pile meets a deck. */
  levelOf(surface: number, z: number): number {
    const low = this.#low[surface];
    return this.#isTall(surface) && 2 * z > low + this.#high[surface] && z - low > this.rise
      ? this.#high[surface]
      : low;
  }

  /** The points of a surface that tell of the ground's spacing. */
  pointsOf(surface: number): number {
    return this.#isTall(surface) ? 1 : this.#points[surface];
  }

  /** Whether one of a cell's surfaces reaches into the heights from `z` to `top`. */
  isSolid(cell: number, z: number, top: number = z): boolean {
    let at = this.#first[cell];
    while (at >= 0 && this.#high[at] < z) at = this.#next[at];
    return at >= 0 && this.#low[at] <= top;
  }

  /** The ground that was seen in a cell and that joins a place beside it. */
  footing(cell: number, from: Omit<Footing, 'isWall'>): Footing | undefined {
    const at = this.near(cell, from.z, this.riseOver(Math.hypot(2, 1)));
    if (at < 0) return undefined;
    const z = this.levelOf(at, from.z);
    const isFoot = z === this.#low[at];
    const u = isFoot ? this.#u[at] : Math.floor(this.#u[at]) + 0.5;
    const v = isFoot ? this.#v[at] : Math.floor(this.#v[at]) + 0.5;
    const isCovered = this.#next[at] >= 0 && this.#low[this.#next[at]] - z < WALL_STEPS * this.step;
    const footing = { u, v, z, isWall: isCovered || (isFoot && this.#isTall(at)) };
    return this.joins(from, footing) ? footing : undefined;
  }

  /** Whether places in neighbouring cells are on the same ground. */
  joins(a: Omit<Footing, 'isWall'>, b: Omit<Footing, 'isWall'>): boolean {
    const apart = Math.sqrt((a.u - b.u) ** 2 + (a.v - b.v) ** 2);
    return Math.abs(a.z - b.z) <= this.riseOver(Math.max(1, apart));
  }

  /** A slope across the cell's diagonal would not reach as high. */
  #isTall(surface: number): boolean {
    return this.#high[surface] - this.#low[surface] > this.riseOver(2);
  }
}
