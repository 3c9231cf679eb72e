import type { Size } from '../../core/view/camera.ts';

/**
 * Rays in the smallest draft, in one submission and in the largest picture; a first guess of rays per
 * millisecond; the milliseconds for a draft while the user steers, and otherwise; and the points in a draft.
 */
const BUDGETS = {
  software: {
    fewest: 160 * 120,
    submission: 2 ** 15,
    most: 2 ** 20,
    perMs: 300,
    steeringMs: 35,
    stillMs: 200,
    draftPoints: 2 ** 16,
  },
  hardware: {
    fewest: 480 * 360,
    submission: 2 ** 19,
    most: 2 ** 23,
    perMs: 50_000,
    steeringMs: 16,
    stillMs: 30,
    draftPoints: 2 ** 22,
  },
};

/** Milliseconds for which a full frame cannot be interrupted. */
const BATCH_MS = 120;

/** The most submissions queued at once. */
const BATCH_SUBMISSIONS = 8;

/** How much of its weight a measurement keeps at the next. */
const MEMORY = 0.7;

/** The view's share of the device while a job is solved. */
const SHARE_WHILE_SOLVING = 0.1;

/** Roughly what a ray costs in an unsolved field, where its steps are short, as against a solved one. */
const UNSOLVED_COST = 2;

/**
 * Sizes frames and submissions by what rays have cost in solved fields. Beside a solver they cannot be timed:
 * its work and the view's are reported done together.
 */
export class Pacer {
  readonly #budget: (typeof BUDGETS)['software'];
  // Sums, so that a small batch weighs little.
  #rays: number;
  #ms: number;

  constructor(software: boolean) {
    this.#budget = BUDGETS[software ? 'software' : 'hardware'];
    this.#rays = this.#budget.fewest;
    this.#ms = this.#rays / this.#budget.perMs;
  }

  get draftPoints(): number {
    return this.#budget.draftPoints;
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

  /** The rays of a draft for a bitmap of `size`. */
  draftSize(size: Size, { steering, solving }: { steering: boolean; solving: boolean }): Size {
    const { fewest, steeringMs, stillMs } = this.#budget;
    // Beside a solver, the smallest drafts follow the user's hand best, as they earn the shortest rests.
    const ms = solving ? (steering ? 0 : stillMs / UNSOLVED_COST) : steering ? steeringMs : stillMs;
    return shrink(size, Math.max(fewest, this.#batchWithin(ms)));
  }

  /** Rows in one submission. No measurement raises this, so a wrong one cannot reach a watchdog. */
  rowsPerSubmission(width: number): number {
    return Math.max(1, Math.floor(this.#budget.submission / width));
  }

  /** Rows to queue before waiting for the device. */
  rowsPerBatch(width: number): number {
    return Math.max(this.rowsPerSubmission(width), Math.floor(this.#batchWithin(BATCH_MS) / width));
  }

  /** Milliseconds to leave to the solver after a draft. */
  restAfter(draft: Size): number {
    return UNSOLVED_COST * areaOf(draft) * (this.#ms / this.#rays) * (1 / SHARE_WHILE_SOLVING - 1);
  }

  #batchWithin(ms: number): number {
    return Math.min((ms * this.#rays) / this.#ms, BATCH_SUBMISSIONS * this.#budget.submission);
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
