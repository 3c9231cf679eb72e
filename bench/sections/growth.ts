import { volumeOf } from '../../src/core/grid/grid.ts';
import { onBenchPage } from '../support/chromium.ts';
import { atMost, figure, gridSize, median, printTable, timing, type Row } from '../support/report.ts';
import { loadScan } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';

interface Size {
  nodes: number;
  seconds: number;
}

function exponent(small: Size, large: Size): number {
  return Math.log(large.seconds / small.seconds) / Math.log(large.nodes / small.nodes);
}

/** How time grows with the nodes, on the lion, from half the resolution to twice it. */
export async function growth({ engines, updates, resolution: middle, runs }: Settings): Promise<void> {
  await loadScan('lion');
  const rows: Row[] = [];
  for (const engine of engines) {
    await onBenchPage(async (call) => {
      await call('startService', engine);
      for (const update of updates) {
        const row: Row = { Method: `\`${update}\`, ${engine}` };
        const sizes: Size[] = [];
        for (const resolution of [middle >> 1, middle, 2 * middle]) {
          const jobs = [];
          for (let run = 0; run < (resolution > middle ? 1 : runs); run++)
            jobs.push(await call('timeJob', 'lion', { resolution, update }));
          const seconds = jobs.map((job) => job.seconds);
          row[gridSize(jobs[0].grid)] = timing(seconds);
          sizes.push({ nodes: volumeOf(jobs[0].grid.size), seconds: median(seconds) });
        }
        rows.push({
          ...row,
          Exponent: atMost(exponent(sizes[0], sizes[2]), 1.1),
          'Last step alone': figure(exponent(sizes[1], sizes[2])),
        });
      }
    });
  }
  printTable(rows);
}
