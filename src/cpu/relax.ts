import { BRICK_EDGE, BRICK_NODES, FAR, LINK_POSITION, LINK_WORDS } from '../core/bricks.ts';
import { ROUNDING, type Problem } from '../core/problem.ts';
import { MAX_SWEEPS, WAKE_WHOLE } from '../core/schedule.ts';
import { CHANGED, HELPS, Stencil, type Update } from './update.ts';

/** Rows of eight nodes along x. Row r holds nodes 8r to 8r + 7. */
const ROWS = 64;

/**
 * Relaxes and checks one brick at a time: the twin of wgsl/relax-invocation.wgsl and wgsl/remedy.wgsl.
 * Faces are numbered -x, +x, -y, +y, -z, +z, and a set of axes is three bits.
 */
export class Relaxer {
  /** For each face, the lowest value that the last call found for it, or `FAR`. */
  readonly offers = new Float32Array(6);
  /** The work of the last `relax`, and whether it was enough. */
  sweeps = 0;
  updates = 0;
  improvements = 0;
  settled = true;

  readonly #problem: Problem;
  readonly #values: Float32Array;
  readonly #update: Update;
  readonly #stencil = new Stencil();
  /** For each row, bit x: the node needs an update. */
  readonly #queued = new Int32Array(ROWS);
  /** For each face, what takes the index of a node on it to the index of the node across it. */
  readonly #jumps = new Int32Array(6);
  readonly #corner = new Int32Array(3);
  #base = 0;

  constructor(problem: Problem, values: Float32Array, update: Update) {
    this.#problem = problem;
    this.#values = values;
    this.#update = update;
  }

  /** Sweeps a brick until it settles. `offers` then holds the values that could improve a node across each face. */
  relax(slot: number, reasons: number): void {
    this.#enter(slot);
    const queued = this.#queued;
    const ends = (reasons & 1) | ((reasons & 2) << 6);
    for (let row = 0; row < ROWS; row++) {
      const faces =
        (+((row & 7) === 0) << 2) | (+((row & 7) === 7) << 3) | (+(row < 8) << 4) | (+(row >= 56) << 5);
      queued[row] = reasons & (faces | WAKE_WHOLE) ? 0xff : ends;
    }
    this.sweeps = this.updates = this.improvements = 0;
    let reversed = this.#firstDirection(reasons);
    do {
      const turn = this.#sweep(reversed, this.sweeps++ === 0 && (reasons & WAKE_WHOLE) !== 0);
      reversed ^= turn;
      this.settled = turn === 0;
    } while (!this.settled && this.sweeps < MAX_SWEEPS);
  }

  /** Checks a settled brick's faces. `offers` then holds the lowest value that a node on each would take. */
  check(slot: number): void {
    this.#enter(slot);
    const update = this.#update;
    const s = this.#stencil;
    s.crossings = 7;
    for (let face = 0; face < 6; face++) {
      const shift = 3 * (face >> 1);
      const jump = this.#jumps[face];
      for (let i = 0; i < 64; i++) {
        // Makes room among the bits of i for the face's own axis.
        const node = (i & ((1 << shift) - 1)) | ((i >> shift) << (shift + 3)) | (((face & 1) * 7) << shift);
        if (!update.mayImprove(this.#base + node, this.#base + node + jump)) continue;
        this.#moveToRow(node >> 3, 0);
        this.#moveInRow(node, 0);
        const value = update.trial(s);
        const gain = this.#values[s.here] - value;
        if (gain > 2 * (this.#problem.tolerance + value * ROUNDING)) this.#offer(face, value);
      }
    }
  }

  #enter(slot: number): void {
    const { links } = this.#problem.layout;
    this.#base = slot * BRICK_NODES;
    for (let face = 0; face < 6; face++) {
      const span = 7 << (3 * (face >> 1));
      this.#jumps[face] = (links[slot * LINK_WORDS + face] - slot) * BRICK_NODES + (face & 1 ? -span : span);
      this.offers[face] = FAR;
      this.#corner[face >> 1] = links[slot * LINK_WORDS + LINK_POSITION + (face >> 1)] * BRICK_EDGE;
    }
  }

  /** Away from a face that woke the brick, or else away from the corner where the front is lowest. */
  #firstDirection(reasons: number): number {
    const values = this.#values;
    const jumps = this.#jumps;
    let lowest = FAR;
    let reversed = 0;
    for (let corner = 0; corner < 8; corner++) {
      const here = this.#base + (corner & 1) * 7 + (corner & 2) * 28 + (corner & 4) * 112;
      const x = values[here + jumps[corner & 1]];
      const y = values[here + jumps[2 + ((corner >> 1) & 1)]];
      const value = Math.min(values[here], x, y, values[here + jumps[4 + (corner >> 2)]]);
      if (value >= lowest) continue;
      lowest = value;
      reversed = corner;
    }
    for (let axis = 0; axis < 3; axis++) {
      const sides = (reasons >> (2 * axis)) & 3;
      if (sides === 1) reversed &= ~(1 << axis);
      if (sides === 2) reversed |= 1 << axis;
    }
    return reversed;
  }

  #moveToRow(row: number, reversed: number): void {
    const s = this.#stencil;
    const jumps = this.#jumps;
    const lowY = (row & 7) === 0 ? jumps[2] : -8;
    const highY = (row & 7) === 7 ? jumps[3] : 8;
    const lowZ = row < 8 ? jumps[4] : -64;
    const highZ = row >= 56 ? jumps[5] : 64;
    s.behindY = reversed & 2 ? highY : lowY;
    s.aheadY = reversed & 2 ? lowY : highY;
    s.behindZ = reversed & 4 ? highZ : lowZ;
    s.aheadZ = reversed & 4 ? lowZ : highZ;
    s.y = this.#corner[1] + (row & 7);
    s.z = this.#corner[2] + (row >> 3);
  }

  #moveInRow(node: number, reversed: number): void {
    const s = this.#stencil;
    const low = (node & 7) === 0 ? this.#jumps[0] : -1;
    const high = (node & 7) === 7 ? this.#jumps[1] : 1;
    s.here = this.#base + node;
    s.behindX = reversed & 1 ? high : low;
    s.aheadX = reversed & 1 ? low : high;
    s.x = this.#corner[0] + (node & 7);
  }

  #offer(face: number, value: number): void {
    if (value < this.offers[face]) this.offers[face] = value;
  }

  /**
   * Updates the queued nodes in order. One that changes queues those ahead of it for this sweep and those
   * behind it for the next. Returns the axes on which the next must turn round.
   */
  #sweep(reversed: number, offer: boolean): number {
    const update = this.#update;
    const queued = this.#queued;
    const s = this.#stencil;
    const flip = (reversed & 1) * 7 + (reversed & 2) * 28 + (reversed & 4) * 112;
    const rowStepY = (s.directionY = reversed & 2 ? -1 : 1);
    const rowStepZ = 8 * (s.directionZ = reversed & 4 ? -1 : 1);
    s.directionX = reversed & 1 ? -1 : 1;
    let turn = 0;
    let updates = 0;
    let improvements = 0;

    for (let order = 0; order < ROWS; order++) {
      const row = order ^ (flip >> 3);
      let now = queued[row];
      if (now === 0) continue;
      this.#moveToRow(row, reversed);
      const rowCrossings = (+((order & 7) === 0) << 1) | (+(order < 8) << 2);
      // The neighbours that lie in other bricks, as `HELPS` bits.
      const rowOutside =
        (+((order & 7) === 0) << 2) |
        (+((order & 7) === 7) << 3) |
        (+(order < 8) << 4) |
        (+(order >= 56) << 5);
      let later = 0;
      let aheadY = 0;
      let aheadZ = 0;
      for (let step = 0; step < BRICK_EDGE; step++) {
        const x = step ^ (flip & 7);
        if (((now >> x) & 1) === 0) continue;
        this.#moveInRow((row << 3) | x, reversed);
        s.crossings = rowCrossings | +(step === 0);
        const outcome = update.improve(s, offer);
        updates++;
        improvements += outcome >> 6;

        const outside = rowOutside | +(step === 0) | (+(step === 7) << 1);
        if (outcome & outside) this.#offerAcross(outcome & outside, reversed, this.#values[s.here]);
        const helps = outcome & ~outside;
        now |= ((helps >> 1) & 1) << (x + s.directionX);
        aheadY |= ((helps >> 3) & 1) << x;
        aheadZ |= ((helps >> 5) & 1) << x;
        if ((helps & (HELPS.BEHIND_X | HELPS.BEHIND_Y | HELPS.BEHIND_Z)) === 0 || helps < CHANGED) continue;
        if (helps & HELPS.BEHIND_X) later |= 1 << (x - s.directionX);
        if (helps & HELPS.BEHIND_Y) queued[row - rowStepY] |= 1 << x;
        if (helps & HELPS.BEHIND_Z) queued[row - rowStepZ] |= 1 << x;
        turn |= (helps & 1) | ((helps >> 1) & 2) | ((helps >> 2) & 4);
      }
      queued[row] = later;
      if (aheadY) queued[row + rowStepY] |= aheadY;
      if (aheadZ) queued[row + rowStepZ] |= aheadZ;
    }
    this.updates += updates;
    this.improvements += improvements;
    return turn;
  }

  #offerAcross(helps: number, reversed: number, value: number): void {
    for (let rest = helps; rest !== 0; rest &= rest - 1) {
      const side = 31 - Math.clz32(rest & -rest);
      this.#offer(side ^ ((reversed >> (side >> 1)) & 1), value);
    }
  }
}
