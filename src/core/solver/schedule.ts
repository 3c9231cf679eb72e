import { PAGE_BRICKS, type BrickLayout } from '../grid/bricks.ts';

/*
 * The solver's state is one array of words: a header, then `BRICK_WORDS` for each slot. Both engines use
 * it as it is and checkpoints store it, so a change to these numbers is a change to the stored format.
 */

/** Words of the header. */
export const HEADER = {
  /** Iterations that relaxed bricks, from 1. Its parity is the colour that runs. */
  ITERATION: 0,
  /** One of `PHASE`. */
  PHASE: 1,
  /** The lowest key of any brick. */
  FRONT: 2,
  /** Bricks that the current remedy pass has checked; 0 between passes. */
  CHECKED: 3,
  /** 1 when no brick has been relaxed since the last remedy pass began. */
  UNTOUCHED: 4,
  /** Bricks relaxed at least once. */
  REACHED: 5,
  VISITS: 6,
  SWEEPS: 7,
  /** Local updates computed, and those among them that lowered a node. */
  UPDATES: 8,
  IMPROVEMENTS: 9,
  /** Sites read by local updates. */
  FETCHES: 10,
  /** The rest are for the exact method, whose sites come in batches. The iteration that last changed the site table. */
  SITES_CHANGED: 11,
  /** The sites that the last pruning kept. */
  SITES_KEPT: 12,
  /** The batches taken so far, where the last starts in the site table, and 1 if no other follows. */
  BATCHES: 13,
  BATCH_START: 14,
  HAS_ALL: 15,
} as const;
export const HEADER_WORDS = 16;

export const PHASE = { UPDATE: 0, REMEDY: 1, DONE: 2 } as const;

/** Words of a brick. */
export const BRICK = {
  /** The float32 bits of the lowest value that woke it, or `IDLE`. */
  KEY: 0,
  /** Bit f: the neighbour across face f changed. Also `WAKE_WHOLE` and `WAS_REACHED`. */
  WAKE: 1,
  /** The iteration that last changed its nodes; 0 while they are all unreached. */
  STAMP: 2,
} as const;
export const BRICK_WORDS = 3;

/** Above the bits of any non-negative float, which order as the floats do. */
export const IDLE = 0xffffffff;
/** Every node needs an update, and every neighbour an offer: the brick holds new seeds. */
export const WAKE_WHOLE = 64;
export const WAS_REACHED = 128;

/** Sweeps in one visit. A brick that needs more queues itself again, so that no loop is unbounded. */
export const MAX_SWEEPS = 16;

/** The work that a solve has done. */
export interface SolveCounts {
  iterations: number;
  /** Times that a brick was relaxed. */
  visits: number;
  /** Passes over a brick in one direction. A pass skips the nodes that cannot change. */
  sweeps: number;
  updates: number;
  improvements: number;
  fetches: number;
}

export interface SolveStatus extends SolveCounts {
  phase: 'update' | 'remedy' | 'done';
  /** From 0 to 1. */
  fraction: number;
}

/** The index of a word of a brick. */
export function brickWord(slot: number, word: number): number {
  return HEADER_WORDS + slot * BRICK_WORDS + word;
}

/** The state before seeding: every brick idle. */
export function initialSchedule({ slots }: BrickLayout): Uint32Array<ArrayBuffer> {
  const schedule = new Uint32Array(brickWord(slots, 0));
  schedule[HEADER.ITERATION] = 1;
  for (let slot = 0; slot < slots; slot++) schedule[brickWord(slot, BRICK.KEY)] = IDLE;
  return schedule;
}

const REMEDY_SHARE = 0.1;

/** Reads a schedule's header. */
export function statusOf(header: Uint32Array, { bricks }: BrickLayout): SolveStatus {
  const phase = (['update', 'remedy', 'done'] as const)[header[HEADER.PHASE]];
  const fractions = {
    update: ((1 - REMEDY_SHARE) * header[HEADER.REACHED]) / bricks,
    remedy: 1 - REMEDY_SHARE + (REMEDY_SHARE * header[HEADER.CHECKED]) / bricks,
    done: 1,
  };
  return {
    phase,
    fraction: fractions[phase],
    iterations: header[HEADER.ITERATION] - 1,
    visits: header[HEADER.VISITS],
    sweeps: header[HEADER.SWEEPS],
    updates: header[HEADER.UPDATES],
    improvements: header[HEADER.IMPROVEMENTS],
    fetches: header[HEADER.FETCHES],
  };
}

/** The pages with a brick that changed after iteration `since`, in order. 0 gives all that hold anything. */
export function pagesChangedSince(schedule: Uint32Array, since: number): number[] {
  const pages: number[] = [];
  for (let slot = 0; brickWord(slot, 0) < schedule.length; slot++) {
    const page = Math.floor(slot / PAGE_BRICKS);
    if (schedule[brickWord(slot, BRICK.STAMP)] > since && pages.at(-1) !== page) pages.push(page);
  }
  return pages;
}

/** For each page: the iteration that last changed it, and whether the front has passed all its bricks. */
export function pageStates(
  schedule: Uint32Array,
  { pages, bricks }: BrickLayout,
): { stamp: number; isSettled: boolean }[] {
  return Array.from({ length: pages }, (_, page) => {
    const state = { stamp: 0, isSettled: true };
    for (
      let slot = Math.max(1, page * PAGE_BRICKS);
      slot < (page + 1) * PAGE_BRICKS && slot <= bricks;
      slot++
    ) {
      state.stamp = Math.max(state.stamp, schedule[brickWord(slot, BRICK.STAMP)]);
      state.isSettled &&=
        schedule[brickWord(slot, BRICK.KEY)] === IDLE &&
        schedule[brickWord(slot, BRICK.WAKE)] === WAS_REACHED;
    }
    return state;
  });
}
