import type { Vec3 } from '../../../core/grid/grid.ts';

/** With their table and their tree, this many points take about 250 MB. */
const MAX_KEPT = 2 ** 22;

const FIRST_CELL = 0.5;

/** Voxels round an end within which the cells shrink towards it. */
const END_ZONE = 8;

/** A cell there is at most this share of its distance from the end. */
const END_CELL = 1 / 8;

/** Keeps the first point in each cell of a lattice. The cells double whenever that would be too many points. */
export class Thinning {
  #cell = FIRST_CELL;
  #count = 0;
  #kept = new Float64Array(3 * 1024);
  /** Open addressing. A slot holds the number of a kept point, from 1. */
  #table = new Int32Array(2 * 1024);
  readonly #most: number;

  /** @param most A power of two, from 1,024. */
  constructor(most: number = MAX_KEPT) {
    this.#most = most;
  }

  /** Every point that was added is nearer than this to one that is kept: a little more than a cell's diagonal. */
  get gap(): number {
    return 1.8 * this.#cell;
  }

  get kept(): Float64Array {
    return this.#kept.subarray(0, 3 * this.#count);
  }

  add(x: number, y: number, z: number): void {
    while (3 * this.#count === this.#kept.length) this.#makeRoom();
    const kept = this.#kept;
    const table = this.#table;
    const per = 1 / this.#cell;
    const i = Math.floor(x * per);
    const j = Math.floor(y * per);
    const k = Math.floor(z * per);
    const hash = Math.imul(i, 0x9e3779b1) ^ Math.imul(j, 0x85ebca6b) ^ Math.imul(k, 0xc2b2ae35);
    let slot = (hash ^ (hash >>> 15)) & (table.length - 1);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      const at = 3 * table[slot] - 3;
      if (
        Math.floor(kept[at] * per) === i &&
        Math.floor(kept[at + 1] * per) === j &&
        Math.floor(kept[at + 2] * per) === k
      )
        return;
    }
    kept[3 * this.#count] = x;
    kept[3 * this.#count + 1] = y;
    kept[3 * this.#count + 2] = z;
    table[slot] = ++this.#count;
  }

  #makeRoom(): void {
    const old = this.kept;
    if (this.#count < this.#most) {
      this.#kept = new Float64Array(2 * old.length);
      this.#table = new Int32Array(2 * this.#table.length);
    } else {
      this.#cell *= 2;
      this.#table.fill(0);
    }
    this.#count = 0;
    for (let at = 0; at < old.length; at += 3) this.add(old[at], old[at + 1], old[at + 2]);
  }
}

/** Keeps the points round an end of a route ever more densely towards it, so that a wall beside it has no holes. */
export class EndDetail {
  /** The distance from the end to the nearest point that was added. */
  room: number = Infinity;
  readonly #end: Float64Array;
  readonly #cells = new Set<number>();
  readonly #kept: number[] = [];
  #nearest: number[] = [];

  constructor(end: Vec3) {
    this.#end = Float64Array.from(end);
  }

  get kept(): Float64Array {
    return Float64Array.from([...this.#nearest, ...this.#kept]);
  }

  add(x: number, y: number, z: number): void {
    const dx = x - this.#end[0];
    const dy = y - this.#end[1];
    const dz = z - this.#end[2];
    const distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
    if (distance < this.room) [this.room, this.#nearest] = [distance, [x, y, z]];
    if (distance >= END_ZONE) return;
    const shell = Math.max(-24, Math.floor(Math.log2(distance)));
    const per = 2 ** -shell / END_CELL;
    const key = ((shell * 64 + Math.floor(dx * per)) * 64 + Math.floor(dy * per)) * 64 + Math.floor(dz * per);
    if (this.#cells.has(key)) return;
    this.#cells.add(key);
    this.#kept.push(x, y, z);
  }
}
