import type { Page } from 'playwright-core';
import { buildApp } from '../../tests/support/app.ts';
import { runJobInApp } from '../support/app-job.ts';
import { inChromium } from '../support/chromium.ts';
import { generatedLas } from '../support/generated-las.ts';
import { atMost, figure, print, printTable, type Row } from '../support/report.ts';
import type { Settings } from '../support/settings.ts';

/** An event of a Chromium trace. Durations are in microseconds: `dur` elapsed, `tdur` on a processor. */
interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  dur?: number;
  tdur?: number;
}

const MARK = 'the UI thread';

/** The tasks that the page's UI thread runs during `act`. The Long Tasks API would hide those under 50 ms. */
async function traceTasks(page: Page, act: () => Promise<void>): Promise<TraceEvent[]> {
  const browser = page.context().browser()!;
  await browser.startTracing(page, {
    categories: ['disabled-by-default-devtools.timeline', 'blink.user_timing'],
  });
  await act();
  // Last, so that a trace that overflowed lacks it.
  await page.evaluate(`void performance.mark('${MARK}')`);
  const { traceEvents } = JSON.parse(String(await browser.stopTracing())) as { traceEvents: TraceEvent[] };
  const mark = traceEvents.find(({ name }) => name === MARK);
  const tasks = traceEvents.filter(
    ({ name, pid, tid }) => name === 'RunTask' && pid === mark?.pid && tid === mark.tid,
  );
  if (tasks.length === 0) throw new Error('The trace has no complete record of the UI thread.');
  return tasks;
}

/** The longest task on the built app's page, from choosing a large file to its final picture. */
export async function uiThread({ engines, points }: Settings): Promise<void> {
  const count = Math.round(points / 5);
  const path = await generatedLas(count);
  const rows: Row[] = [];
  for (const engine of engines) {
    const tasks = await inChromium(await buildApp(), `?engine=${engine}`, async (page) => {
      // This also makes Playwright install its own script, which is no task of the app's.
      await page.locator('input[type=file]').first().waitFor({ state: 'attached' });
      // A first picture lets the browser finish starting, when the page can wait long for its compositor.
      await page.screenshot();
      return traceTasks(page, () => runJobInApp(page, path));
    });
    const longest = (clock: 'dur' | 'tdur'): number =>
      tasks.reduce((most, task) => Math.max(most, task[clock] ?? 0), 0) / 1000;
    rows.push({
      Engine: engine,
      Tasks: figure(tasks.length),
      'Longest task': atMost(longest('dur'), 50, ' ms'),
      'Most processor time in a task': `${figure(longest('tdur'))} ms`,
    });
  }
  print(`A LAS file of ${figure(count)} points.`);
  printTable(rows);
}
