import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Site } from '../support/app.ts';
import { bumpyShell } from '../support/clouds.ts';
import { serveInTurn } from '../support/file-server.ts';
import { startChromium, type OwnChromium } from '../support/interrupt/chromium.ts';
import { newProfile, serveJobPage } from '../support/interrupt/site.ts';
import { Tab } from '../support/interrupt/tab.ts';

const TEXT = [...bumpyShell(20_000).positions]
  .map((x, i) => x.toFixed(5) + (i % 3 < 2 ? ' ' : '\n'))
  .join('');
const bytes = Buffer.from(TEXT);
// The file's server has another origin than the page, and exposes no header beyond those that always are.
const headers = {
  'Access-Control-Allow-Origin': '*',
  ETag: '"a"',
  'Last-Modified': 'Tue, 01 Sep 2026 10:00:00 GMT',
};

let site: Site;
let browser: OwnChromium;
let tab: Tab;
/** The result for the same points, given as a file. */
let bits: string;

beforeAll(async () => {
  site = await serveJobPage();
  browser = await startChromium(newProfile());
  tab = await new Tab(browser.context.pages()[0], site).load(false);
  bits = await tab.call('result', await tab.call('submitText', TEXT));
});
afterAll(() => Promise.all([browser.kill(), site.close()]));

test('a job from a URL outlasts a cut connection, and resumes with the server stopped', async () => {
  const server = await serveInTurn({ bytes, headers, cutAfter: 200_000 }, { bytes, headers });
  await tab.load(true);
  const id = await tab.call('submitUrl', server.url);
  await server.close();
  expect(server.ranged()).toEqual([false, true]);
  expect(tab.history(id)).toContainEqual(expect.objectContaining({ phase: 'download', name: 'quay.xyz' }));

  await tab.when(id, ({ savedFraction }) => savedFraction > 0);
  expect(tab.latest(id)!.state).toBe('running');
  await tab.load(false);
  expect(await tab.call('result', id)).toBe(bits);
});

test('a compressed file whose encoding the page cannot see outlasts a cut, and is read from storage', async () => {
  const sending = { bytes: gzipSync(bytes), headers: { ...headers, 'Content-Encoding': 'gzip' } };
  const server = await serveInTurn({ ...sending, cutAfter: 40_000 }, sending);
  await tab.load(true);
  const id = await tab.call('submitUrl', server.url);
  await server.close();
  // Cancelling drops the checkpoint, so that only the stored input is left.
  await tab.call('command', id, 'cancel');
  await tab.load(false);
  await tab.call('command', id, 'retry');
  expect(await tab.call('result', id)).toBe(bits);
});

test('a server that does not allow CORS is named as a cause, and leaves nothing behind', async () => {
  const server = await serveInTurn({ bytes });
  const stored = () => Promise.all([tab.call('jobs'), tab.call('chunks')]);
  const before = await stored();
  await expect(tab.call('submitUrl', server.url)).rejects.toThrow(/CORS/);
  expect(await stored()).toEqual(before);
});
