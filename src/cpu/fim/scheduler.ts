import { BRICK_NODES, LINK_POSITION, LINK_WORDS, VOID_SLOT } from '../../core/grid/bricks.ts';
import type { Problem } from '../../core/solver/problem.ts';
import {
  BRICK,
  brickWord,
  HEADER,
  IDLE,
  PHASE,
  WAKE_WHOLE,
  WAS_REACHED,
} from '../../core/solver/schedule.ts';
import type { CpuField } from '../field.ts';
import { VISIT, VISIT_WORDS } from '../kernels/constants.ts';
import type { ListArrays, Work } from './work-list.ts';

/** Bricks whose key is more than this many voxels above the front wait. A few threads need no wide front. */
const WINDOW = 4;
/** The most bricks that one iteration relaxes or checks: some milliseconds. It must not follow the number of threads. */
export const LIST_CAPACITY = 1024;

const scratch = new Float32Array(1);
const scratchBits = new Uint32Array(scratch.buffer);

export function keyOf(value: number): number {
  scratch[0] = value;
  return scratchBits[0];
}

function valueOf(key: number): number {
  scratchBits[0] = key;
  return scratch[0];
}

/** What is to be done with the first `count` visits. */
interface Iteration {
  work: Work;
  count: number;
}

/** Keeps a schedule: the twin of wgsl/solver/plan.wgsl, choose.wgsl and enlist.wgsl. */
export class Scheduler {
  readonly #field: CpuField<ListArrays>;
  readonly #schedule: Uint32Array;
  readonly #links: Uint32Array;
  readonly #visits: Int32Array;
  /** The key of the problem's reach. */
  readonly #reach: number;
  /** One bit for each slot whose key is not `IDLE`, so that an iteration need not read every key. */
  readonly #awake: Int32Array;

  constructor({ layout, reach }: Problem, field: CpuField<ListArrays>) {
    this.#field = field;
    this.#schedule = field.arrays.schedule;
    this.#visits = field.arrays.visits;
    this.#links = layout.links;
    this.#reach = keyOf(reach);
    this.#awake = new Int32Array(layout.slots / 32);
    for (let slot = 0; slot < layout.slots; slot++) {
      if (this.#schedule[brickWord(slot, BRICK.KEY)] !== IDLE) this.#awake[slot >> 5] |= 1 << (slot & 31);
    }
  }

  /** Lists the visits of the next iteration. `undefined` once the solve is done. */
  plan(): Iteration | undefined {
    const schedule = this.#schedule;
    const checked = schedule[HEADER.CHECKED];
    if (checked === 0 && schedule[HEADER.FRONT] !== IDLE) {
      schedule[HEADER.UNTOUCHED] = 0;
      return { work: 'relax', count: this.#choose() };
    }
    if (checked === 0 && schedule[HEADER.UNTOUCHED] === 1) return undefined;
    const count = Math.min(this.#field.layout.bricks - checked, LIST_CAPACITY);
    for (let entry = 0; entry < count; entry++)
      this.#visits[entry * VISIT_WORDS + VISIT.SLOT] = checked + count - entry;
    return { work: 'check', count };
  }

  /** Takes in what the visits found. */
  record({ work, count }: Iteration): void {
    const [schedule, visits] = [this.#schedule, this.#visits];
    if (work === 'relax') {
      for (let at = 0; at < count * VISIT_WORDS; at += VISIT_WORDS) this.#recordVisit(at);
      return;
    }
    // The remedy pass queues again every brick that would still change.
    for (let at = 0; at < count * VISIT_WORDS; at += VISIT_WORDS)
      for (let face = 0; face < 6; face++)
        this.#wake(visits[at + VISIT.SLOT], 1 << face, visits[at + VISIT.OFFERS + face]);
    schedule[HEADER.CHECKED] = (schedule[HEADER.CHECKED] + count) % this.#field.layout.bricks;
    schedule[HEADER.UNTOUCHED] = 1;
    schedule[HEADER.PHASE] = PHASE.REMEDY;
  }

  /** Lists the active bricks of this iteration's colour that are near the front. */
  #choose(): number {
    const [schedule, links, visits, awake] = [this.#schedule, this.#links, this.#visits, this.#awake];
    const colour = schedule[HEADER.ITERATION]++ & 1;
    const limit = keyOf(valueOf(schedule[HEADER.FRONT]) + WINDOW);
    let count = 0;
    let front = IDLE;
    for (let word = 0; word < awake.length; word++) {
      for (let bits = awake[word]; bits !== 0; bits &= bits - 1) {
        const slot = 32 * word + 31 - Math.clz32(bits & -bits);
        const key = schedule[brickWord(slot, BRICK.KEY)];
        const place = slot * LINK_WORDS + LINK_POSITION;
        const isDue = key <= limit && ((links[place] + links[place + 1] + links[place + 2]) & 1) === colour;
        if (isDue && count < LIST_CAPACITY && !this.#hasLowerNeighbour(slot, key))
          visits[count++ * VISIT_WORDS + VISIT.SLOT] = slot;
        else if (key < front) front = key;
      }
    }
    schedule[HEADER.FRONT] = front;
    for (let at = 0; at < count * VISIT_WORDS; at += VISIT_WORDS) {
      visits[at + VISIT.REASONS] = schedule[brickWord(visits[at + VISIT.SLOT], BRICK.WAKE)];
      this.#field.beforeChange(visits[at + VISIT.SLOT]);
    }
    return count;
  }

  /** Such a neighbour would wake the brick again. Waiting for it costs iterations, which are cheap on the CPU. */
  #hasLowerNeighbour(slot: number, key: number): boolean {
    for (let face = 0; face < 6; face++) {
      if (this.#schedule[brickWord(this.#links[slot * LINK_WORDS + face], BRICK.KEY)] < key) return true;
    }
    return false;
  }

  #recordVisit(at: number): void {
    const [schedule, visits] = [this.#schedule, this.#visits];
    const slot = visits[at + VISIT.SLOT];
    schedule[brickWord(slot, BRICK.KEY)] = IDLE;
    schedule[brickWord(slot, BRICK.WAKE)] = WAS_REACHED;
    this.#awake[slot >> 5] &= ~(1 << (slot & 31));
    for (let face = 0; face < 6; face++)
      this.#wake(this.#links[slot * LINK_WORDS + face], 1 << (face ^ 1), visits[at + VISIT.OFFERS + face]);
    if (visits[at + VISIT.SETTLED] === 0) this.#wake(slot, WAKE_WHOLE, 0);
    if (visits[at + VISIT.IMPROVEMENTS] > 0) this.#field.stamp(slot);
    if ((visits[at + VISIT.REASONS] & WAS_REACHED) === 0) schedule[HEADER.REACHED]++;
    schedule[HEADER.VISITS]++;
    schedule[HEADER.SWEEPS] += visits[at + VISIT.SWEEPS];
    schedule[HEADER.UPDATES] += visits[at + VISIT.SWEEPS] * BRICK_NODES;
    schedule[HEADER.IMPROVEMENTS] += visits[at + VISIT.IMPROVEMENTS];
  }

  #wake(slot: number, reasons: number, key: number): void {
    if (key >= this.#reach || slot === VOID_SLOT) return;
    const schedule = this.#schedule;
    this.#awake[slot >> 5] |= 1 << (slot & 31);
    schedule[brickWord(slot, BRICK.WAKE)] |= reasons;
    if (key < schedule[brickWord(slot, BRICK.KEY)]) schedule[brickWord(slot, BRICK.KEY)] = key;
    if (key < schedule[HEADER.FRONT]) schedule[HEADER.FRONT] = key;
  }
}
