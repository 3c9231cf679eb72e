import type { LitmusEnvironment, LitmusReport } from '../../core/device/check.ts';
import type { Sample } from './harness.ts';
import type { LitmusTest } from './mutators.ts';

/** The totals of the tests that ran in one environment. */
export interface Round {
  environment: LitmusEnvironment;
  samples: Map<LitmusTest, Sample>;
}

/** Scores the rounds, and gives the verdict. */
export function summarize(
  tests: LitmusTest[],
  rounds: Round[],
): Omit<LitmusReport, 'seed' | 'seconds' | 'overran'> {
  const samplesOf = (test: LitmusTest): Sample[] => rounds.flatMap(({ samples }) => samples.get(test) ?? []);
  const total = (test: LitmusTest, key: keyof Sample): number =>
    samplesOf(test).reduce((sum, sample) => sum + sample[key], 0);

  const conformance = tests
    .filter(({ role }) => role !== 'mutant')
    .map((test) => ({
      name: test.name,
      required: test.role === 'required',
      instances: total(test, 'instances'),
      violations: total(test, 'hits'),
    }));
  const mutants = tests
    .filter(({ role }) => role === 'mutant')
    .map((test) => ({
      name: test.name,
      kills: total(test, 'hits'),
      perSecond: Math.max(0, ...samplesOf(test).map(({ hits, seconds }) => hits / seconds)),
      reproducibility: 1 - Math.exp(-total(test, 'hits')),
    }));
  const environments = rounds.map(({ environment, samples }) => ({
    parameters: { ...environment },
    mutants: [...samples]
      .filter(([{ role }]) => role === 'mutant')
      .map(([{ name }, { hits, seconds }]) => ({ name, kills: hits, seconds })),
  }));

  const killed = mutants.filter(({ kills }) => kills > 0).length;
  const violated = conformance.some(({ required, violations }) => required && violations > 0);
  const verdict = violated ? 'failed' : killed > 0 ? 'passed' : 'inconclusive';
  return { verdict, conformance, mutants, mutationScore: killed / mutants.length, environments };
}
