import { BRICK_NODES, FAR } from '../../core/grid/bricks.ts';
import { MAX_SWEEPS, WAKE_WHOLE, WAS_REACHED } from '../../core/solver/schedule.ts';
import { VISIT, VISIT_WORDS } from '../kernels/constants.ts';
import type { Claim, FieldArrays, Relaxer, UpdateRule } from '../kernels/kernels.ts';
import { CELL_OF, FACE_NODES, FACE_OF, STEPS, Tile } from './tile.ts';
import { updateFor, type Update } from './updates.ts';

/** Turns a sweep's direction, on each axis where news comes from just one of the `sides`, away from that side. */
function awayFrom(sides: number, reversed: number): number {
  let turned = reversed;
  for (let axis = 0; axis < 3; axis++) {
    const from = (sides >> (2 * axis)) & 3;
    if (from === 1) turned &= ~(1 << axis);
    if (from === 2) turned |= 1 << axis;
  }
  return turned;
}

/** The steps against a sweep that runs down the axes whose bits are set in `reversed`. */
function stepsBack(reversed: number): number[] {
  return [0, 1, 2].map((axis) => STEPS[2 * axis + ((reversed >> axis) & 1)]);
}

/** Relaxes one brick at a time. Where the kernels sweep every node, this skips those that have no news. */
export class PlainRelaxer implements Relaxer {
  readonly #tile: Tile;
  readonly #update: Update;
  readonly #visits: Int32Array;
  readonly #offers: Float32Array;
  /** Bit f: the cell has news from its neighbour on the side of face f. */
  readonly #news = new Uint8Array(FACE_OF.length);

  constructor(field: FieldArrays, rule: UpdateRule, visits: Int32Array) {
    this.#tile = new Tile(field);
    this.#update = updateFor(this.#tile, rule);
    this.#visits = visits;
    this.#offers = new Float32Array(visits.buffer, visits.byteOffset, visits.length).subarray(VISIT.OFFERS);
  }

  relax(claim: Claim): void {
    for (let entry = claim(); entry >= 0; entry = claim()) this.#visit(entry * VISIT_WORDS);
  }

  check(claim: Claim): void {
    const { values } = this.#tile;
    for (let entry = claim(); entry >= 0; entry = claim()) {
      const at = entry * VISIT_WORDS;
      this.#tile.load(this.#visits[at + VISIT.SLOT]);
      FACE_NODES.forEach((nodes, face) => {
        let lowest = FAR;
        for (const node of nodes) {
          const cell = CELL_OF[node];
          if (!this.#update.helps(cell + STEPS[face], cell)) continue;
          const before = values[cell];
          this.#update.lower(cell, [0, 0, 0]);
          if (before - values[cell] > 2 * this.#update.toleranceAt(cell))
            lowest = Math.min(lowest, values[cell]);
        }
        this.#offers[at + face] = lowest;
      });
    }
  }

  #visit(at: number): void {
    const visits = this.#visits;
    const [slot, reasons] = [visits[at + VISIT.SLOT], visits[at + VISIT.REASONS]];
    const isNew = (reasons & (WAKE_WHOLE | WAS_REACHED)) !== WAS_REACHED;
    this.#tile.load(slot);
    this.#offers.fill(FAR, at, at + 6);
    this.#news.fill(0);
    FACE_NODES.forEach((nodes, face) =>
      nodes.forEach((node) => (this.#news[CELL_OF[node]] |= reasons & (1 << face))),
    );

    let [sweeps, improvements, sides, reversed] = [0, 0, reasons, 0];
    do {
      reversed = awayFrom(sides, reversed);
      improvements += this.#sweep(reversed, isNew && sweeps === 0, at);
      sides = CELL_OF.reduce((all, cell) => all | this.#news[cell], 0);
    } while (++sweeps < MAX_SWEEPS && sides !== 0);
    if (improvements > 0) this.#tile.store(slot);
    visits.set([sweeps, Number(sides === 0), improvements], at + VISIT.SWEEPS);
  }

  /** Returns the nodes that it lowered. A `whole` sweep updates every cell, and each is news even if it did not change. */
  #sweep(reversed: number, whole: boolean, at: number): number {
    const [{ values }, update, news] = [this.#tile, this.#update, this.#news];
    const back = stepsBack(reversed);
    const mirror = (reversed & 1) * 7 + (reversed & 2) * 28 + (reversed & 4) * 112;
    let improvements = 0;
    for (let node = 0; node < BRICK_NODES; node++) {
      const cell = CELL_OF[node ^ mirror];
      if (!whole && news[cell] === 0) continue;
      news[cell] = 0;
      const before = values[cell];
      update.lower(cell, back);
      if (values[cell] < before) improvements++;
      if (!whole && !(before - values[cell] > update.toleranceAt(cell))) continue;
      for (let face = 0; face < 6; face++) {
        const next = cell + STEPS[face];
        if (!update.helps(cell, next)) continue;
        if (FACE_OF[next] < 0) news[next] |= 1 << (face ^ 1);
        else this.#offers[at + face] = Math.min(this.#offers[at + face], values[cell]);
      }
    }
    return improvements;
  }
}
