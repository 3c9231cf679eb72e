import { callInFirefox } from '../support/firefox.ts';
import { browserVersion } from '../support/machine.ts';
import { atLeast, figure, median, print, printTable, timing } from '../support/report.ts';
import { loadScan } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';

/** How much of a solve the device is busy for in Firefox, where a readback takes 100 ms. */
export async function firefox({ updates, resolution, runs }: Settings): Promise<void> {
  await loadScan('lion');
  const jobs = updates.flatMap((update) => Array.from({ length: runs }, () => ({ resolution, update })));
  const measured = await callInFirefox('timeChunks', 'lion', jobs);
  print(`${browserVersion('firefox')}. Adapter: ${measured.adapter}.`);
  printTable(
    updates.map((update) => {
      const own = measured.runs.filter((_, run) => jobs[run].update === update);
      return {
        Update: `\`${update}\``,
        Job: timing(own.map(({ seconds }) => seconds)),
        Solve: timing(own.map(({ elapsed }) => elapsed / 1000)),
        Chunks: figure(median(own.map(({ chunks }) => chunks))),
        'Device busy': atLeast(median(own.map(({ busy, elapsed }) => (100 * busy) / elapsed)), 85, '%'),
        'From first chunk to last': `${figure(median(own.map(({ busy, span }) => (100 * busy) / span)))}%`,
      };
    }),
  );
}
