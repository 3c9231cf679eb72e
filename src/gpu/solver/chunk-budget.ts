/** Milliseconds that a submission may take: a fifth of Windows's watchdog. */
const LONGEST_SUBMISSION = 400;
const LEAST_SHARE = 1 / 32;
const SHARE_AFTER_LOSS = 1 / 4;

/** The bricks that a submission may relax: the tuning's budget, or less on a device that has proved slow. */
export class ChunkBudget {
  readonly #full: number;
  readonly #ceiling: number;
  #share: number;

  /** @param losses Devices lost so far. Each lowers the budget for good. */
  constructor(full: number, losses: number) {
    this.#full = full;
    this.#ceiling = Math.max(LEAST_SHARE, SHARE_AFTER_LOSS ** losses);
    this.#share = this.#ceiling;
  }

  /** The part of the tuning's budget that is allowed now. */
  get share(): number {
    return this.#share;
  }

  get bricks(): number {
    return Math.ceil(this.#full * this.#share);
  }

  /** Notes a submission's time. The budget falls at once, and rises by steps, since a busy host also looks slow. */
  observe(bricks: number, milliseconds: number): void {
    const fitting = (bricks * LONGEST_SUBMISSION) / Math.max(milliseconds, 1) / this.#full;
    this.#share =
      milliseconds > LONGEST_SUBMISSION
        ? Math.max(LEAST_SHARE, Math.min(this.#share, fitting))
        : Math.min(this.#ceiling, 2 * this.#share, Math.max(this.#share, fitting / 2));
  }
}
