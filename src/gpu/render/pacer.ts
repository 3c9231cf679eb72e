import type { Size } from './frame.ts';

/** Rays in the smallest draft, in one submission, and in the largest picture; and a first guess of their speed. */
const BUDGETS = {
  software: { fewest: 160 * 120, submission: 2 ** 15, most: 2 ** 20, perMs: 500 },
  hardware: { fewest: 480 * 360, submission: 2 ** 19, most: 2 ** 23, perMs: 30_000 },
};

/** Device time, in milliseconds, for which a frame cannot be interrupted. */
const BATCH_MS = 120;

/** How much of its weight a measurement keeps at the next. */
const MEMORY = 0.7;

/** The view's share of the device while a job is solved. */
const SHARE_WHILE_SOLVING = 0.1;

/** Sizes frames and submissions by what rays have cost on this device. */
export class Pacer {
  readonly #budget: (typeof BUDGETS)['software'];
  // Sums, not a mean of ratios: a browser that polls on a timer reports most batches as free and a few as dear.
  #rays: number;
  #ms: number;

  constructor(software: boolean) {
    this.#budget = BUDGETS[software ? 'software' : 'hardware'];
    this.#rays = this.#budget.fewest;
    this.#ms = this.#rays / this.#budget.perMs;
  }

  record(rays: number, ms: number): void {
    this.#rays = this.#rays * MEMORY + rays;
    this.#ms = this.#ms * MEMORY + Math.max(ms, 1);
  }

  /** The size of the bitmap for a canvas with this many device pixels. */
  bitmapSize(screen: Size, longestSide: number): Size {
    const longest = Math.max(screen.width, screen.height);
    return shrink(screen, Math.min(this.#budget.most, areaOf(screen) * (longestSide / longest) ** 2));
  }

  /** The largest frame, up to `size`, that takes about `ms`. */
  sizeWithin(size: Size, ms: number): Size {
    return shrink(size, Math.max(this.#budget.fewest, this.#raysIn(ms)));
  }

  /** Rows in one submission. No measurement raises this, so a wrong one cannot reach a watchdog. */
  rowsPerSubmission(width: number): number {
    return Math.max(1, Math.floor(this.#budget.submission / width));
  }

  /** Rows to queue before waiting for the device. */
  rowsPerBatch(width: number): number {
    const rays = Math.min(this.#raysIn(BATCH_MS), 8 * this.#budget.submission);
    return Math.max(this.rowsPerSubmission(width), Math.floor(rays / width));
  }

  /** Milliseconds to leave to the solver after tracing these rays, which were measured to take `ms`. */
  restAfter(rays: number, ms: number): number {
    return Math.max(ms, rays / this.#raysIn(1)) * (1 / SHARE_WHILE_SOLVING - 1);
  }

  #raysIn(ms: number): number {
    return (ms * this.#rays) / this.#ms;
  }
}

function areaOf({ width, height }: Size): number {
  return width * height;
}

function shrink(size: Size, area: number): Size {
  const scale = Math.min(1, Math.sqrt(area / areaOf(size)));
  return {
    width: Math.max(1, Math.floor(size.width * scale)),
    height: Math.max(1, Math.floor(size.height * scale)),
  };
}
