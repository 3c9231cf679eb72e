import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { TestProject } from 'vitest/node';
import { systemFirefox } from '../../tests/support/firefox.ts';
import { staticFiles } from '../../tests/support/static-server.ts';
import type { Call } from './chromium.ts';
import { siteFolder } from './site.ts';

/** Makes one call in a new Firefox. The page finds the call in its address, and posts the outcome. */
export const callInFirefox = (async (name: string, ...args: unknown[]): Promise<unknown> => {
  const files = staticFiles(await siteFolder());
  let settle: (outcome: { result?: unknown; error?: string }) => void;
  const outcome = new Promise<Parameters<typeof settle>[0]>((resolve) => (settle = resolve));
  const server = createServer((request, response) => {
    if (request.method !== 'POST') return files(request, response);
    void json(request).then((body) => {
      response.end();
      settle(body as object);
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  // The provider uses its project only to say that Firefox has stopped.
  const project = { vitest: { logger: { error: (error: string) => settle({ error }) } } };
  const browser = systemFirefox().providerFactory(project as unknown as TestProject);
  try {
    const query = new URLSearchParams({ call: JSON.stringify([name, ...args]) });
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/?${query}`;
    await browser.openPage('bench', url, { parallel: false });
    const { result, error } = await outcome;
    if (error !== undefined) throw new Error(error);
    return result;
  } finally {
    await browser.close();
    server.close();
    server.closeAllConnections();
  }
}) as Call;
