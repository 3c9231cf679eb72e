// npm run bench: runs the sections and prints their figures as Markdown. docs/benchmarks.md has the methods.
import { messageOf } from '../src/core/errors.ts';
import { band } from './sections/band.ts';
import { checkpoints } from './sections/checkpoints.ts';
import { counts } from './sections/counts.ts';
import { dense } from './sections/dense.ts';
import { exact } from './sections/exact.ts';
import { firefox } from './sections/firefox.ts';
import { growth } from './sections/growth.ts';
import { peers } from './sections/peers.ts';
import { points } from './sections/points.ts';
import { scan } from './sections/prefix-scan.ts';
import { streaming } from './sections/streaming.ts';
import { threads } from './sections/threads.ts';
import { tiles } from './sections/tiles.ts';
import { travelTime } from './sections/travel-time.ts';
import { uiThread } from './sections/ui-thread.ts';
import { printMachine } from './support/machine.ts';
import { missedTargets, print } from './support/report.ts';
import { readSettings, type Section } from './support/settings.ts';

const SECTIONS: Record<string, Section> = {
  peers,
  exact,
  threads,
  counts,
  growth,
  dense,
  checkpoints,
  firefox,
  'ui-thread': uiThread,
  band,
  streaming,
  tiles,
  points,
  'prefix-scan': scan,
  'travel-time': travelTime,
};

async function main(): Promise<boolean> {
  const settings = readSettings(Object.keys(SECTIONS));
  await printMachine(settings);
  const failed: string[] = [];
  for (const name of settings.only) {
    print(`## ${name}`);
    try {
      await SECTIONS[name](settings);
    } catch (error) {
      failed.push(name);
      print(`**Failed:** ${messageOf(error)}`);
    }
  }
  print(`Targets missed: ${missedTargets()}. Sections that failed: ${failed.join(', ') || 'none'}.`);
  return missedTargets() === 0 && failed.length === 0;
}

try {
  if (!(await main())) process.exitCode = 1;
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
