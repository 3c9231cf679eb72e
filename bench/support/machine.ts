import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg, machine, totalmem, type } from 'node:os';
import { requireBrowser } from '../../tests/support/browsers.ts';
import { onBenchPage } from './chromium.ts';
import { figure, print, printTable } from './report.ts';
import { FULL_SIZE, type Settings } from './settings.ts';

export function browserVersion(name: 'chromium' | 'firefox'): string {
  return execFileSync(requireBrowser(name), ['--version'], { encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** Prints what the figures were measured on. */
export async function printMachine({ resolution, points }: Settings): Promise<void> {
  const facts = {
    Processor: `${cpus()[0].model}, ${availableParallelism()} cores`,
    Memory: `${figure(totalmem() / 2 ** 30)} GiB`,
    System: `${type()} ${machine()}, Node ${process.versions.node}`,
    'Load at the start': figure(loadavg()[0]),
    Browser: browserVersion('chromium'),
    Adapter: await onBenchPage((call) => call('describeAdapter')),
  };
  print('## Machine');
  printTable(Object.entries(facts).map(([Part, Used]) => ({ Part, Used })));
  if (resolution !== FULL_SIZE.resolution || points !== FULL_SIZE.points)
    print('**The targets are set for the default sizes, and this run uses others.**');
}
