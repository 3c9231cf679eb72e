import { HEADER, IDLE } from '../../core/solver/schedule.ts';
import type { ChunkBudget } from './chunk-budget.ts';
import type { Tuning } from './tuning.ts';

const MIN_DEPTH = 3;
const MAX_DEPTH = 32;
/** The pace is that of the last so many chunks, since some browsers report them in bursts. */
const REMEMBERED_CHUNKS = 32;
/** Iterations recorded for each that is sure to be useful. */
const OVERSHOOT = 1.5;
/** Iterations taken to be useful before anything is known. */
const FIRST_GUESS = 4;
/** Until one has been seen, an iteration is taken to relax this share of all bricks. */
const FIRST_LIST_SHARE = 1 / 16;
/** Checking a brick costs about a quarter of relaxing it. */
const CHECKS_PER_VISIT = 4;
const MAX_WORKGROUPS = 65535;

/** The work between two readbacks: iterations, or else a part of a remedy pass. */
export interface Chunk {
  iterations: number;
  /** The submissions that share the work. With more than one, there is just one iteration. */
  slices: number;
  /** Bricks to check in the remedy phase. */
  checks: number;
  /** Iterations idle once so many bricks have been relaxed. */
  budget: number;
}

/**
 * Decides what chunks hold and how many are in flight. Neither affects the result.
 * More in flight hide a slow readback; fewer let a pause, a checkpoint or a frame through sooner, and leave
 * fewer iterations to idle when the front has run out. Times are in milliseconds.
 */
export class Pacing {
  readonly #tuning: Tuning;
  readonly #bricks: number;
  readonly #latency: number;
  readonly #budget: ChunkBudget;
  readonly #inFlight: (Chunk & { sent: number })[] = [];
  readonly #arrivals: number[] = [];
  #last: Uint32Array | undefined;
  #bricksEach: number;
  #recorded = 0;
  /** The header's iteration when the run began, and how many are sure to follow it. */
  #first = Infinity;
  #fewest = FIRST_GUESS;
  /** While a remedy pass is due, the bricks of it that no chunk has taken. */
  #unchecked: number | undefined;

  /** @param latency What a readback takes on an idle device. */
  constructor(tuning: Tuning, bricks: number, latency: number, budget: ChunkBudget) {
    this.#tuning = tuning;
    this.#bricks = bricks;
    this.#latency = latency;
    this.#budget = budget;
    this.#bricksEach = Math.min(tuning.listCapacity, Math.ceil(bricks * FIRST_LIST_SHARE));
  }

  /** Notes the iteration at which the run began, and how many it is sure to need. */
  expect(first: number, fewest: number): void {
    this.#first = first;
    this.#fewest = Math.max(this.#fewest, fewest);
  }

  /** The chunk to submit now, if there is one. */
  next(now: number): Chunk | undefined {
    if (this.#arrivals.length === 0) this.#arrivals.push(now);
    if (this.#inFlight.length >= this.#depth()) return undefined;
    const chunk = this.#unchecked === undefined ? this.#nextIterations() : this.#nextChecks(this.#unchecked);
    if (chunk) this.#inFlight.push({ ...chunk, sent: now });
    return chunk;
  }

  /** Notes that the oldest chunk has come back, with the schedule's header. */
  observe(header: Uint32Array, now: number): void {
    const [chunk] = this.#inFlight.splice(0, 1);
    const arrivals = this.#arrivals;
    const time = now - Math.max(chunk.sent, arrivals[arrivals.length - 1]) - this.#latency;
    arrivals.push(now);
    if (arrivals.length > REMEMBERED_CHUNKS) arrivals.shift();

    const last = this.#last;
    // An answer that another has overtaken says nothing new.
    if (last && header[HEADER.ITERATION] < last[HEADER.ITERATION]) return this.#noteRemedy(last, chunk);
    this.#last = header;
    this.#first = Math.min(this.#first, header[HEADER.ITERATION]);

    const iterations = last ? header[HEADER.ITERATION] - last[HEADER.ITERATION] : 0;
    const visits = last ? header[HEADER.VISITS] - last[HEADER.VISITS] : chunk.iterations * this.#bricksEach;
    if (iterations > 0) this.#bricksEach = Math.max(1, visits / iterations);
    const work = visits + chunk.checks / CHECKS_PER_VISIT;
    if (work > 0) this.#budget.observe(work / chunk.slices, time / chunk.slices);
    this.#noteRemedy(header, chunk);
  }

  /** Starts or ends a remedy pass. The twin of `is_remedy_due` in wgsl/solver/schedule.wgsl. */
  #noteRemedy(header: Uint32Array, chunk: Chunk): void {
    const isPassBack =
      this.#unchecked === 0 && chunk.checks > 0 && this.#inFlight.every(({ checks }) => checks === 0);
    if (this.#unchecked !== undefined && !isPassBack) return;
    const isDue = header[HEADER.CHECKED] !== 0 || header[HEADER.FRONT] === IDLE;
    this.#unchecked = isDue ? this.#bricks - header[HEADER.CHECKED] : undefined;
  }

  #nextIterations(): Chunk | undefined {
    // No remedy pass is due, so the iteration after the last one seen is useful too.
    const seen = this.#last ? this.#last[HEADER.ITERATION] - this.#first : 0;
    const allowed = Math.floor(OVERSHOOT * Math.max(this.#fewest, seen + 1));
    const room = allowed - this.#recorded;
    // Iterations that idled for want of budget may have used up the room. A chunk of one never does.
    const queued = this.#inFlight.reduce((sum, { iterations }) => sum + iterations, 0);
    if (room <= 0 && queued >= MIN_DEPTH) return undefined;

    const { bricks: budget, share } = this.#budget;
    const most = Math.min(
      room,
      Math.ceil(this.#tuning.chunkIterations * share),
      // Half the budget, so that none idles unless the lists double.
      1 + Math.floor(budget / 2 / this.#bricksEach),
      // Several chunks, so that the device has work while one is read back.
      Math.ceil((allowed - seen) / MIN_DEPTH),
    );
    const iterations = Math.max(1, most);
    this.#recorded += iterations;
    // The tuning's own budget allows for a whole list.
    const slices = share < 1 ? Math.max(1, Math.floor(this.#bricksEach / budget)) : 1;
    return { iterations, slices, checks: 0, budget };
  }

  #nextChecks(unchecked: number): Chunk | undefined {
    if (unchecked === 0) return undefined;
    const budget = this.#budget.bricks;
    const checks = Math.min(unchecked, CHECKS_PER_VISIT * budget, MAX_WORKGROUPS);
    this.#unchecked = unchecked - checks;
    return { iterations: 0, slices: 1, checks, budget };
  }

  /** Chunks to keep in flight: enough to outlast two readbacks. */
  #depth(): number {
    const arrivals = this.#arrivals;
    const gaps = arrivals.length - 1;
    // Until the pace is known, take a chunk to last 25 ms.
    const chunkTime = gaps > 0 ? (arrivals[gaps] - arrivals[0]) / gaps : 25;
    return Math.min(MAX_DEPTH, MIN_DEPTH + Math.round((2 * this.#latency) / Math.max(chunkTime, 1)));
  }
}
