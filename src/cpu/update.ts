/** The work that local updates have done. */
export interface Work {
  updates: number;
  improvements: number;
  fetches: number;
}

/**
 * How the cells of a tile follow from their neighbours: the twin of an update in wgsl/shared.
 * Each has the sweep's loop inside it, because a call for every node would double its cost.
 */
export interface Update {
  /**
   * Updates the queued cells in the order of a sweep, and queues the neighbours that could then improve.
   *
   * A `whole` sweep updates every cell, and offers each to its neighbours even if it did not change. It need
   * only look behind, since the cells ahead are still to come: the caller sees to the halo ahead.
   */
  sweep(reversed: number, whole: boolean, work: Work): void;
  /** Whether a cell could lower the one `step` away by more than the tolerance. Either may be in the halo. */
  helps(cell: number, step: number): boolean;
  /** The value that a cell would take, or `FAR` if its neighbour `step` away cannot lower it. Changes nothing. */
  trial(cell: number, step: number): number;
  /** The least gain at a cell that is passed on. */
  toleranceAt(cell: number, value: number): number;
}
