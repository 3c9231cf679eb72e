/** Bits of what a local update returns. Bit 2a, and 2a + 1: the neighbour behind, and ahead, on axis a could now improve. */
export const HELPS = { BEHIND_X: 1, AHEAD_X: 2, BEHIND_Y: 4, AHEAD_Y: 8, BEHIND_Z: 16, AHEAD_Z: 32 } as const;
export const CHANGED = 64;

/** A node and its six neighbours, in the directions of a sweep. One object is moved from node to node. */
export class Stencil {
  /** The node's index, and what takes it to each neighbour's. */
  here = 0;
  behindX = 0;
  aheadX = 0;
  behindY = 0;
  aheadY = 0;
  behindZ = 0;
  aheadZ = 0;
  /** Bit a: the neighbour behind on axis a is in another brick. A diagonal across two such may not be read. */
  crossings = 0;
  /** The node's place in the grid, and the step (1 or -1) that leads ahead on each axis. */
  x = 0;
  y = 0;
  z = 0;
  directionX = 1;
  directionY = 1;
  directionZ = 1;
}

/** How a node follows from its neighbours: the twin of an update in wgsl/shared. */
export interface Update {
  /** Sites read so far. */
  fetches: number;
  /**
   * Lowers a node if it can, and returns `HELPS` and `CHANGED` bits.
   * With `offer`, the neighbours hear of the node even if it does not change.
   */
  improve(stencil: Stencil, offer: boolean): number;
  /** False if `neighbour` cannot lower `here`. */
  mayImprove(here: number, neighbour: number): boolean;
  /** The value that the six neighbours would give a node. Changes nothing. */
  trial(stencil: Stencil): number;
}
