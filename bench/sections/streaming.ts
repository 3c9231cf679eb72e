import { onBenchPage } from '../support/chromium.ts';
import { generatedLas } from '../support/generated-las.ts';
import { peakMemory } from '../support/memory.ts';
import { atMost, figure, gridSize, printTable, timing, type Row } from '../support/report.ts';
import type { Settings } from '../support/settings.ts';

/** Time and memory for a large LAS file, against one with a tenth of its points. */
export async function streaming({ engines, points, resolution }: Settings): Promise<void> {
  const rows: Row[] = [];
  for (const engine of engines) {
    let smaller: number | undefined;
    for (const count of [Math.round(points / 10), points]) {
      const path = await generatedLas(count);
      await onBenchPage(async (call, page) => {
        await call('startService', engine);
        await page.locator('input').setInputFiles(path);
        const { seconds, grid } = await call('timeJob', 'chosen file', { resolution });
        rows.push({
          Engine: engine,
          Points: figure(count),
          Nodes: gridSize(grid),
          Time: timing([seconds]),
          Ratio: smaller === undefined ? '' : atMost(seconds / smaller, 11, '×'),
          "Worker's process": atMost(await peakMemory(page, 'renderer'), 1024, ' MiB'),
          'GPU process': `${figure(await peakMemory(page, 'GPU'))} MiB`,
          'Browser process': `${figure(await peakMemory(page, 'browser'))} MiB`,
        });
        smaller = seconds;
      });
    }
  }
  printTable(rows);
}
