import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';

/** The most resident memory, in MiB, that any of Chromium's processes of a type has had. A renderer has all of a page's workers. */
export async function peakMemory(page: Page, type: 'renderer' | 'GPU' | 'browser'): Promise<number> {
  if (process.platform !== 'linux') throw new Error('Peak memory is read from /proc, so this needs Linux.');
  const session = await page.context().browser()!.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const peaks = processInfo
    .filter((info) => info.type === type)
    .map(({ id }) => Number(/VmHWM:\s*(\d+) kB/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1]));
  if (peaks.length === 0) throw new Error(`Chromium lists no ${type} process.`);
  return Math.max(...peaks) / 1024;
}
