import type { LitmusEnvironment, LitmusReport, MergedMutant, MergedReports, MergeOptions } from './check.ts';
import { IsofrontError } from '../errors.ts';

const PARAMETER_COUNT = 17;

/** One mutant in one environment, with its death rate on each report that killed it there. */
interface Candidate {
  environment: LitmusEnvironment;
  rates: Map<number, number>;
}

function need(holds: boolean, rule: string): void {
  if (!holds) throw new IsofrontError('invalid-argument', `Cannot merge the device reports: ${rule}.`);
}

function isAmount(value: number): boolean {
  return Number.isFinite(value) && value >= 0;
}

/** Candidates by mutant, then by environment. Environments are the same when their parameters are. */
function collect(reports: LitmusReport[]): Map<string, Map<string, Candidate>> {
  const byMutant = new Map<string, Map<string, Candidate>>();
  for (const [device, report] of reports.entries()) {
    const sound = (holds: boolean, part: string): void =>
      need(holds, `reports[${device}] has no valid ${part}. Pass the results of device checks, unchanged`);
    sound(Array.isArray(report?.environments) && report.environments.length > 0, 'environments');
    for (const result of report.environments) {
      const entries = Object.entries<number>({ ...result?.parameters }).sort();
      sound(
        entries.length === PARAMETER_COUNT && entries.every(([, value]) => isAmount(value)),
        'parameters',
      );
      sound(Array.isArray(result.mutants), 'mutants');
      const key = JSON.stringify(entries);
      for (const run of result.mutants) {
        sound(typeof run?.name === 'string' && isAmount(run.kills), 'name or kills for a mutant');
        sound(run.seconds > 0 && isAmount(run.seconds) && isAmount(run.kills / run.seconds), 'seconds');
        const candidates = byMutant.get(run.name) ?? new Map<string, Candidate>();
        byMutant.set(run.name, candidates);
        if (run.kills === 0) continue;
        const candidate = candidates.get(key) ?? { environment: { ...result.parameters }, rates: new Map() };
        candidates.set(key, candidate);
        candidate.rates.set(device, run.kills / run.seconds);
      }
    }
  }
  return byMutant;
}

/**
 * Picks one environment for each mutant, by Algorithm 1 of MC Mutants (Levine et al., ASPLOS 2023): the one
 * that reaches the target death rate on most devices, then the one whose lowest non-zero rate is highest.
 * Give one report for each device, all made with the same seed. An environment that a device did not run counts
 * as no kills there.
 */
export function mergeDeviceReports(reports: LitmusReport[], options?: MergeOptions): MergedReports {
  need(Array.isArray(reports) && reports.length > 0, 'pass an array of at least one report');
  need(options === undefined || typeof options === 'object', 'options must be an object');
  const { reproducibility = 0.99999, secondsPerTest = 64 } = options ?? {};
  need(
    isAmount(reproducibility) && reproducibility > 0 && reproducibility < 1,
    'reproducibility must be above 0 and below 1',
  );
  need(isAmount(secondsPerTest) && secondsPerTest > 0, 'secondsPerTest must be a number above 0');
  const targetPerSecond = Math.ceil(-Math.log1p(-reproducibility)) / secondsPerTest;

  const mutants = [...collect(reports)].map(([name, candidates]) => {
    // The paper starts from an infinite rate, and so picks nothing when no device reaches the target.
    let best: MergedMutant = { name, environment: null, devices: 0, minPerSecond: 0 };
    for (const { environment, rates } of candidates.values()) {
      const devices = [...rates.values()].filter((rate) => rate >= targetPerSecond).length;
      const minPerSecond = Math.min(...rates.values());
      if (devices > best.devices || (devices === best.devices && minPerSecond > best.minPerSecond)) {
        best = { name, environment, devices, minPerSecond };
      }
    }
    return best;
  });
  return { targetPerSecond, mutants };
}
