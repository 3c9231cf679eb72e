import type { LitmusReport } from '../../core/device/check.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { Gpu } from '../device.ts';
import { markSlowToAnswer } from '../nudge.ts';
import { BASELINE, seededRandom } from './environment.ts';
import { Harness, type Sample } from './harness.ts';
import { generateTests, type LitmusTest } from './mutators.ts';
import { summarize } from './report.ts';
import { tune, type Trials } from './tuning.ts';

const DEFAULT_SEED = 1;
const BASELINE_ITERATIONS = 32;
/** A device that needs this long for the lightest run is looking for finished work on a timer. */
const SLOW_ANSWER_SECONDS = 0.05;

/** How long to test, and whom to tell. */
export interface LitmusOptions {
  /** Compiling counts. Every test runs once even if that takes longer. */
  budgetSeconds: number;
  /** Picks the environments: a whole number from 0 to 2³² − 1. Default 1. */
  seed?: number;
  /** Heeded between submissions; the run rejects with its reason. */
  signal: AbortSignal;
  /** From 0 to 1, never backwards; called after each submission. */
  onProgress(fraction: number): void;
}

function checkOptions(budgetSeconds: number, seed: number): void {
  if (!Number.isFinite(budgetSeconds) || budgetSeconds <= 0) {
    throw new IsofrontError('invalid-argument', 'budgetSeconds must be a finite number above 0.');
  }
  if (!Number.isInteger(seed) || seed < 0 || seed >= 2 ** 32) {
    throw new IsofrontError('invalid-argument', 'seed must be a whole number from 0 to 4294967295.');
  }
}

/** Tests the device's memory model: each of `tests` once without stress, then in random environments. */
export async function runLitmus(
  { device }: Gpu,
  options: LitmusOptions,
  tests: LitmusTest[] = generateTests(),
): Promise<LitmusReport> {
  const { budgetSeconds, seed = DEFAULT_SEED, signal } = options;
  checkOptions(budgetSeconds, seed);
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  // Iterations draw from a stream of their own: their number differs between devices, and environments must not.
  const harness = new Harness(device, seededRandom(~seed));
  const samples = new Map<LitmusTest, Sample>();
  const trials: Trials = {
    secondsLeft: () => budgetSeconds - elapsed(),
    async run(test, environment, iterations) {
      signal.throwIfAborted();
      const sample = await harness.run(test, environment, iterations);
      options.onProgress(Math.min(elapsed() / budgetSeconds, samples.size / tests.length));
      return sample;
    },
  };

  try {
    for (const test of tests) {
      const sample = await trials.run(test, BASELINE, BASELINE_ITERATIONS);
      samples.set(test, sample);
      if (sample.seconds > SLOW_ANSWER_SECONDS) markSlowToAnswer(device);
    }
    const rounds = [{ environment: BASELINE, samples }, ...(await tune(trials, tests, seededRandom(seed)))];
    const seconds = elapsed();
    options.onProgress(1);
    return { ...summarize(tests, rounds), seed, seconds, overran: seconds > budgetSeconds };
  } finally {
    harness.destroy();
  }
}
