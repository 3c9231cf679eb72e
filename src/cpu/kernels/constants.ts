// Numbers that the kernels, their plain twin and their callers share. scripts/build-kernels.ts copies them.

/** The local updates, as the kernels number them. */
export const UPDATE = { NEAREST_POINT: 0, GODUNOV: 1, SPEED: 2 } as const;

/** Words of one brick's entry in an iteration's list. */
export const VISIT = {
  SLOT: 0,
  /** The brick's `BRICK.WAKE` word. The kernel fills in the words after it. */
  REASONS: 1,
  SWEEPS: 2,
  /** 0 if its sweeps ran out first. */
  SETTLED: 3,
  IMPROVEMENTS: 4,
  /** Six floats: for each face, the key of the brick that is to be woken, or `FAR`. */
  OFFERS: 5,
} as const;

/** A cache line, so that threads do not contend for one. */
export const VISIT_WORDS = 16;

/** The room in which one thread relaxes bricks. */
export const TILE_BYTES = 2 ** 17;

/** The room in which a thread encodes or decodes a brick, or holds a table of shuffles. */
export const SCRATCH_BYTES = 2 ** 13;

/** A list of candidates longer than this is kept only if it is under three quarters of its parent. */
export const LONG_LIST = 4096;
