// Runs the test projects in two lanes at once. A browser test spends much of its time waiting for one thread,
// so one lane leaves half of two cores idle. With arguments, this is `vitest run` with those.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

const LANES = 2;

/** A lane that comes free takes the next. The longest are first, so that the lanes end together. */
const PROJECTS = ['e2e', 'chromium', 'firefox', 'package', 'node'];

const totals = { passed: 0, failed: 0 };

/** Passes a run's output on by whole lines, and keeps its totals for one line at the end. */
function runVitest(args: string[]): Promise<boolean> {
  const vitest = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  createInterface(vitest.stdout).on('line', (line) => {
    const counts = /^(\d+) passed, (\d+) failed$/.exec(line);
    if (!counts) return console.log(line);
    totals.passed += Number(counts[1]);
    totals.failed += Number(counts[2]);
  });
  return new Promise((resolve) => vitest.on('close', (status) => resolve(status === 0)));
}

const given = process.argv.slice(2);
const waiting = given.length > 0 ? [given] : PROJECTS.map((project) => [`--project=${project}`]);
const passed: boolean[] = [];

async function runLane(): Promise<void> {
  for (let args = waiting.shift(); args; args = waiting.shift()) passed.push(await runVitest(args));
}

await Promise.all(Array.from({ length: LANES }, runLane));
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = passed.every(Boolean) ? 0 : 1;
