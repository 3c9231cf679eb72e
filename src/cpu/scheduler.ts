import { LINK_POSITION, LINK_WORDS, VOID_SLOT } from '../core/grid/bricks.ts';
import type { Problem } from '../core/solver/problem.ts';
import { BRICK, brickWord, HEADER, IDLE, PHASE, WAKE_WHOLE, WAS_REACHED } from '../core/solver/schedule.ts';
import type { Nodes } from './nodes.ts';
import { Relaxer } from './relax.ts';

/** Bricks whose key is more than this many voxels above the front wait. One thread needs no wide front. */
const WINDOW = 4;
/** The most bricks that one iteration relaxes, or checks: some tens of milliseconds. */
const LIST_CAPACITY = 1024;
const CHECK_SLICE = 4096;

const scratch = new Float32Array(1);
const scratchBits = new Uint32Array(scratch.buffer);

function keyOf(value: number): number {
  scratch[0] = value;
  return scratchBits[0];
}

function valueOf(key: number): number {
  scratchBits[0] = key;
  return scratch[0];
}

/** Runs iterations on a schedule: the twin of wgsl/solver/plan.wgsl, choose.wgsl and enlist.wgsl. */
export class Scheduler {
  readonly #problem: Problem;
  readonly #schedule: Uint32Array;
  readonly #relaxer: Relaxer;
  readonly #beforeVisit: (slot: number) => void;
  /** One bit for each slot whose key is not `IDLE`, so that an iteration need not read every key. */
  readonly #awake: Int32Array;

  constructor(problem: Problem, schedule: Uint32Array, nodes: Nodes, beforeVisit: (slot: number) => void) {
    this.#beforeVisit = beforeVisit;
    this.#problem = problem;
    this.#schedule = schedule;
    this.#relaxer = new Relaxer(problem, nodes, schedule);
    this.#awake = new Int32Array(problem.layout.slots / 32);
    for (let slot = 0; slot < problem.layout.slots; slot++) {
      if (schedule[brickWord(slot, BRICK.KEY)] !== IDLE) this.#awake[slot >> 5] |= 1 << (slot & 31);
    }
  }

  /** Does one iteration. False once the solve is done. */
  iterate(): boolean {
    const schedule = this.#schedule;
    const between = schedule[HEADER.CHECKED] === 0;
    if (between && schedule[HEADER.FRONT] !== IDLE) {
      schedule[HEADER.UNTOUCHED] = 0;
      for (const slot of this.#choose()) this.#visit(slot);
    } else if (between && schedule[HEADER.UNTOUCHED] === 1) {
      schedule[HEADER.PHASE] = PHASE.DONE;
      return false;
    } else {
      this.#remedy();
    }
    return true;
  }

  /** The active bricks of this iteration's colour that are near the front. */
  #choose(): number[] {
    const schedule = this.#schedule;
    const { links } = this.#problem.layout;
    const colour = schedule[HEADER.ITERATION]++ & 1;
    const limit = keyOf(valueOf(schedule[HEADER.FRONT]) + WINDOW);
    const list: number[] = [];
    let front = IDLE;
    for (let word = 0; word < this.#awake.length; word++) {
      for (let bits = this.#awake[word]; bits !== 0; bits &= bits - 1) {
        const slot = 32 * word + 31 - Math.clz32(bits & -bits);
        const key = schedule[brickWord(slot, BRICK.KEY)];
        const place = slot * LINK_WORDS + LINK_POSITION;
        const isTurn = ((links[place] + links[place + 1] + links[place + 2]) & 1) === colour;
        if (isTurn && key <= limit && !this.#hasLowerNeighbour(slot, key) && list.length < LIST_CAPACITY)
          list.push(slot);
        else front = Math.min(front, key);
      }
    }
    schedule[HEADER.FRONT] = front;
    return list;
  }

  /** Such a neighbour would wake the brick again. Waiting for it costs iterations, which are cheap on one thread. */
  #hasLowerNeighbour(slot: number, key: number): boolean {
    const { links } = this.#problem.layout;
    for (let face = 0; face < 6; face++) {
      if (this.#schedule[brickWord(links[slot * LINK_WORDS + face], BRICK.KEY)] < key) return true;
    }
    return false;
  }

  #visit(slot: number): void {
    const schedule = this.#schedule;
    const relaxer = this.#relaxer;
    const reasons = schedule[brickWord(slot, BRICK.WAKE)];
    schedule[brickWord(slot, BRICK.KEY)] = IDLE;
    schedule[brickWord(slot, BRICK.WAKE)] = WAS_REACHED;
    this.#awake[slot >> 5] &= ~(1 << (slot & 31));
    this.#beforeVisit(slot);
    const visit = relaxer.relax(slot, reasons);

    for (let face = 0; face < 6; face++) {
      this.#wake(this.#problem.layout.links[slot * LINK_WORDS + face], 1 << (face ^ 1), relaxer.offers[face]);
    }
    if (!visit.settled) this.#wake(slot, WAKE_WHOLE, 0);
    if (visit.improvements > 0) schedule[brickWord(slot, BRICK.STAMP)] = schedule[HEADER.ITERATION];
    if ((reasons & WAS_REACHED) === 0) schedule[HEADER.REACHED]++;
    schedule[HEADER.VISITS]++;
    schedule[HEADER.SWEEPS] += visit.sweeps;
    schedule[HEADER.UPDATES] += visit.updates;
    schedule[HEADER.IMPROVEMENTS] += visit.improvements;
    schedule[HEADER.FETCHES] += visit.fetches;
  }

  /** Queues again every brick of the next slice that would still change. */
  #remedy(): void {
    const schedule = this.#schedule;
    const { bricks } = this.#problem.layout;
    const last = Math.min(bricks, schedule[HEADER.CHECKED] + CHECK_SLICE);
    for (let slot = schedule[HEADER.CHECKED] + 1; slot <= last; slot++) {
      this.#relaxer.check(slot);
      for (let face = 0; face < 6; face++) this.#wake(slot, 1 << face, this.#relaxer.offers[face]);
    }
    schedule[HEADER.CHECKED] = last % bricks;
    schedule[HEADER.UNTOUCHED] = 1;
    schedule[HEADER.PHASE] = PHASE.REMEDY;
  }

  #wake(slot: number, reasons: number, value: number): void {
    if (value >= this.#problem.reach || slot === VOID_SLOT) return;
    const schedule = this.#schedule;
    const key = keyOf(value);
    this.#awake[slot >> 5] |= 1 << (slot & 31);
    schedule[brickWord(slot, BRICK.WAKE)] |= reasons;
    if (key < schedule[brickWord(slot, BRICK.KEY)]) schedule[brickWord(slot, BRICK.KEY)] = key;
    if (key < schedule[HEADER.FRONT]) schedule[HEADER.FRONT] = key;
  }
}
