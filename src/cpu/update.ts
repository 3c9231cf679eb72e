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
   * With `offer`, the neighbours hear of a cell even if it does not change.
   */
  sweep(reversed: number, offer: boolean, work: Work): void;
  /** The value that a cell would take, or `FAR` if its neighbour `step` away cannot lower it. Changes nothing. */
  trial(cell: number, step: number): number;
  /** The least gain at a cell that is passed on. */
  toleranceAt(cell: number, value: number): number;
}
