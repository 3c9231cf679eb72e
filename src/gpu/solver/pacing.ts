import type { SolveStatus } from '../../core/solver/schedule.ts';
import type { Tuning } from './tuning.ts';

const MIN_DEPTH = 3;
const MAX_DEPTH = 32;
const MIN_ITERATIONS = 2;
/** The pace is that of the last so many chunks, since some browsers report them in bursts. */
const REMEMBERED_CHUNKS = 32;

/**
 * Decides how long chunks are and how many are in flight. Neither affects the result.
 * More in flight hide a slow readback; fewer let a pause, a checkpoint or a frame through sooner.
 */
export class Pacing {
  /** Iterations for the next chunk: about what will use up its budget. */
  iterations: number;
  /** Chunks to keep in flight: enough to outlast two readbacks. */
  depth: number;
  readonly #tuning: Tuning;
  readonly #latency: number;
  readonly #arrivals: number[] = [performance.now()];
  #last: SolveStatus | undefined;

  /** @param latency Milliseconds that a readback takes on an idle device. */
  constructor(tuning: Tuning, latency: number) {
    this.#tuning = tuning;
    this.#latency = latency;
    this.iterations = Math.min(tuning.chunkIterations, 8);
    // Until the pace is known, take a chunk to last 25 ms.
    this.depth = this.#depthFor(25);
  }

  /** Notes that a chunk has come back. */
  observe(status: SolveStatus): void {
    const arrivals = this.#arrivals;
    arrivals.push(performance.now());
    if (arrivals.length > REMEMBERED_CHUNKS) arrivals.shift();
    this.depth = this.#depthFor((arrivals[arrivals.length - 1] - arrivals[0]) / (arrivals.length - 1));

    const { chunkBudget, chunkIterations } = this.#tuning;
    const last = this.#last;
    if (last && status.iterations > last.iterations) {
      const bricksEach = (status.visits - last.visits) / (status.iterations - last.iterations);
      const wanted = Math.max(MIN_ITERATIONS, Math.ceil(chunkBudget / Math.max(bricksEach, 1)) + 1);
      this.iterations = Math.min(chunkIterations, wanted);
    }
    this.#last = status;
  }

  #depthFor(chunkTime: number): number {
    return Math.min(MAX_DEPTH, MIN_DEPTH + Math.round((2 * this.#latency) / Math.max(chunkTime, 1)));
  }
}
