import type { LitmusEnvironment } from '../../core/device/check.ts';
import { BASELINE, drawEnvironment, MAX_STRESS_LOOPS, MAX_WORKGROUPS, workOf } from './environment.ts';
import type { Random } from './environment.ts';
import { MAX_ITERATIONS, type Sample } from './harness.ts';
import type { LitmusTest } from './mutators.ts';
import type { Round } from './report.ts';

/** The longest that a submission is planned to take. Windows resets a GPU after 2 s. */
const SUBMISSION_SECONDS = 0.1;
/** Accesses that any device makes well within its watchdog. */
const SAFE_WORK = 2 ** 20;
/** An environment gets at least this long, and a longer budget is shared among at most `MAX_ROUNDS`. */
const ROUND_SECONDS = 1;
const MAX_ROUNDS = 32;

/** What tuning needs of a device and a clock. */
export interface Trials {
  run(test: LitmusTest, environment: LitmusEnvironment, iterations: number): Promise<Sample>;
  secondsLeft(): number;
}

/** The dearest accesses there are: every stressing thread stores to one word. */
function contended(stressingWorkgroups: number): LitmusEnvironment {
  return {
    ...BASELINE,
    workgroups: Math.min(MAX_WORKGROUPS, BASELINE.testingWorkgroups + stressingWorkgroups),
    stressPercent: 100,
    stressLoops: MAX_STRESS_LOOPS,
    stressFirstStorePercent: 100,
    stressSecondStorePercent: 100,
  };
}

/** Accesses a second, at worst. The load grows only while it stays short, and latency errs on the safe side. */
async function measureSpeed(trials: Trials, test: LitmusTest): Promise<number> {
  let speed = 0;
  for (let stressing = 4; stressing <= MAX_WORKGROUPS; stressing *= 4) {
    if (trials.secondsLeft() < 2 * SUBMISSION_SECONDS) break;
    const environment = contended(stressing);
    const { seconds } = await trials.run(test, environment, 1);
    speed = workOf(environment) / seconds;
    if (seconds > SUBMISSION_SECONDS / 4) break;
  }
  return speed;
}

/**
 * Runs the tests in random environments until time is up, and gives each the same time. An environment too heavy
 * for this device is passed over, never scaled down, so that the rest stay comparable between devices.
 */
export async function tune(trials: Trials, tests: LitmusTest[], random: Random): Promise<Round[]> {
  const speed = await measureSpeed(trials, tests[0]);
  const workIn = (seconds: number): number =>
    Math.max(SAFE_WORK, speed * Math.min(seconds, SUBMISSION_SECONDS));
  const slice = Math.max(ROUND_SECONDS, trials.secondsLeft() / MAX_ROUNDS) / tests.length;
  const rounds: Round[] = [];
  // Twice the longest recent submission is kept in hand, so as to end within the budget.
  let reserve = 2 * SUBMISSION_SECONDS;

  for (;;) {
    const environment = drawEnvironment(random);
    const work = workOf(environment);
    if (work > workIn(slice)) continue;
    const most = Math.min(MAX_ITERATIONS, Math.floor(workIn(SUBMISSION_SECONDS) / work));
    const samples = new Map<LitmusTest, Sample>();
    let iterations = Math.min(most, Math.floor(workIn(slice) / work));
    for (const test of tests) {
      const total = { instances: 0, hits: 0, seconds: 0 };
      while (total.seconds < slice) {
        if (trials.secondsLeft() < reserve)
          return samples.size ? [...rounds, { environment, samples }] : rounds;
        const { instances, hits, seconds } = await trials.run(test, environment, iterations);
        total.instances += instances;
        total.hits += hits;
        total.seconds += seconds;
        samples.set(test, total);
        reserve = Math.max(2 * seconds, 0.98 * reserve);
        if (seconds < slice) iterations = Math.min(most, 2 * iterations);
        if (seconds > 2 * SUBMISSION_SECONDS) iterations = Math.ceil(iterations / 2);
      }
    }
    rounds.push({ environment, samples });
  }
}
