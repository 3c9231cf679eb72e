import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { onBenchPage } from '../support/chromium.ts';
import { generatedLas } from '../support/generated-las.ts';
import { atMost, figure, gridSize, printTable, timing, type Row } from '../support/report.ts';
import type { Settings } from '../support/settings.ts';

/** The most resident memory, in MiB, that any of Chromium's processes of a type has had. */
async function peakMemory(page: Page, type: 'renderer' | 'GPU' | 'browser'): Promise<number> {
  const session = await page.context().browser()!.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const peaks = processInfo
    .filter((info) => info.type === type)
    .map(({ id }) => Number(/VmHWM:\s*(\d+) kB/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1]));
  if (peaks.length === 0) throw new Error(`Chromium lists no ${type} process.`);
  return Math.max(...peaks) / 1024;
}

/** Time and memory for a large LAS file, against one with a tenth of its points. */
export async function streaming({ engines, points, resolution }: Settings): Promise<void> {
  if (process.platform !== 'linux') throw new Error('Peak memory is read from /proc, so this needs Linux.');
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
