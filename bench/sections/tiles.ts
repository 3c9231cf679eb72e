import { buildApp } from '../../tests/support/app.ts';
import { runJobInApp } from '../support/app-job.ts';
import { timeBareDecode } from '../support/bare-decode.ts';
import { inChromium, onBenchPage } from '../support/chromium.ts';
import { peakMemory } from '../support/memory.ts';
import { atMost, figure, median, print, printTable, timing } from '../support/report.ts';
import { FULL_SIZE, type Settings } from '../support/settings.ts';
import { writeTiles } from '../support/tiles.ts';

const TILES = 16;

async function timeInApp(paths: string[]): Promise<number> {
  return inChromium(await buildApp(), '?engine=cpu', async (page) => {
    await page.locator('input[type=file]').first().waitFor({ state: 'attached' });
    await page.screenshot();
    const start = performance.now();
    await runJobInApp(page, paths);
    return (performance.now() - start) / 1000;
  });
}

/** Many real LAZ tiles on the CPU engine, against one bare pass of the decoder. */
export async function tiles({ points, resolution, slowRuns }: Settings): Promise<void> {
  const count = Math.max(2, Math.round((TILES * points) / FULL_SIZE.points));
  const { paths, corner } = writeTiles(count);
  const times: Record<'bare' | 'job' | 'corner' | 'app', number[]> = {
    bare: [],
    job: [],
    corner: [],
    app: [],
  };
  for (let run = 0; run < slowRuns; run++) {
    times.bare.push(await timeBareDecode(paths));
    await onBenchPage(async (call, page) => {
      await call('startService', 'cpu');
      await page.locator('input').setInputFiles(paths);
      times.job.push((await call('timeJob', 'chosen file', { resolution })).seconds);
      times.corner.push(await call('timeSecondJob', { resolution, bounds: corner }));
    });
    times.app.push(await timeInApp(paths));
  }
  const many = await onBenchPage(async (call, page) => {
    await call('startService', 'cpu');
    await page.locator('input').setInputFiles(writeTiles(10 * count).paths);
    const { seconds } = await call('timeJob', 'chosen file', { resolution });
    return { seconds, memory: await peakMemory(page, 'renderer') };
  });
  const row = (Job: string, seconds: number[], base: number[], limit: number): Record<string, string> => ({
    Job,
    Time: timing(seconds),
    Ratio: atMost(median(seconds) / median(base), limit, '×'),
  });
  print(`One bare pass of laz-perf over ${figure(count)} tiles: ${timing(times.bare)}.`);
  printTable([
    row('`submit` to `result`', times.job, times.bare, 1.2),
    row('In the app, to the final picture', times.app, times.bare, 1.6),
    row('One corner of the stored scan', times.corner, times.bare, 0.25),
    {
      ...row('Ten times the tiles, against the first row', [many.seconds], times.job, 11),
      Memory: atMost(many.memory, 1536, ' MiB'),
    },
  ]);
}
