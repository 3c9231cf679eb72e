import type { Page } from 'playwright-core';
import { launchChromium, serveFolder } from '../../tests/support/app.ts';
import { ISOLATION } from '../../tests/support/static-server.ts';
import type { Probes } from '../page/probes.ts';
import { siteFolder } from './site.ts';

/** Calls a function of bench/page in the browser. */
export type Call = <Name extends keyof Probes>(
  name: Name,
  ...args: Parameters<Probes[Name]>
) => Promise<Awaited<ReturnType<Probes[Name]>>>;

/** Opens a folder's page in a new Chromium, with an empty profile on disk, for as long as `use` runs. */
export async function inChromium<Result>(
  folder: string,
  query: string,
  use: (page: Page) => Promise<Result>,
  headers: Record<string, string> = ISOLATION,
): Promise<Result> {
  const site = await serveFolder(folder, headers);
  try {
    const context = await launchChromium({ viewport: { width: 1000, height: 680 } });
    try {
      context.setDefaultTimeout(1_200_000);
      const [page] = context.pages();
      await page.goto(site.url + query);
      return await use(page);
    } finally {
      await context.close();
    }
  } finally {
    await site.close();
  }
}

/** Opens the bench's own page: by default isolated, as the app is. */
export async function onBenchPage<Result>(
  use: (call: Call, page: Page) => Promise<Result>,
  headers?: Record<string, string>,
): Promise<Result> {
  return inChromium(
    await siteFolder(),
    '',
    (page) => {
      const call = (name: string, ...args: unknown[]): Promise<unknown> =>
        page.evaluate(`probes.${name}(...${JSON.stringify(args)})`);
      return use(call as Call, page);
    },
    headers,
  );
}
