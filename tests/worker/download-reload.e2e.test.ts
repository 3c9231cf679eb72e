import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type * as Library from '../../src/index.ts';
import { buildLibrary, launchChromium, serveFolder } from '../support/app.ts';
import { sendFile, serveAnswers } from '../support/file-server.ts';
import { lasFile } from '../support/files-las.ts';
import { tile } from '../support/scan-files.ts';

declare const service: Library.Service;

const headers = { 'Access-Control-Allow-Origin': '*', 'Last-Modified': 'Tue, 01 Jan 2030 10:00:00 GMT' };
const bytes = lasFile(tile(300_000));
const DELIVERED = 5_000_000;

test('a download goes on from its stored bytes after a reload, and one that fails then is listed', async () => {
  let state: 'hangs' | 'refuses' | 'sends' = 'hangs';
  const server = await serveAnswers((request, response) => {
    if (state === 'sends') return sendFile(request, response, { bytes, headers });
    if (state === 'refuses') return void response.writeHead(403, headers).end();
    response
      .writeHead(200, { ...headers, 'Content-Length': bytes.length })
      .write(bytes.subarray(0, DELIVERED));
  });
  const folder = await buildLibrary();
  writeFileSync(
    join(folder, 'download.html'),
    `<!doctype html><script type="module">import { createService } from "./index.js";
    window.service = await createService({ engine: "cpu" });</script>`,
  );
  const site = await serveFolder(folder);
  onTestFinished(() => site.close());
  const browser = await launchChromium({ webgpu: false });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const load = async () => {
    await page.goto(`${site.url}download.html`);
    await page.waitForFunction('window.service');
  };
  const jobs = () => expect.poll(() => page.evaluate(() => service.jobs()), { timeout: 60_000 });
  const storedTail = `new Promise((resolve) => (indexedDB.open('isofront').onsuccess = ({ target: { result: db } }) =>
    (db.transaction('chunks').objectStore('chunks').getAll().onsuccess = ({ target: { result } }) =>
      (db.close(), resolve(result.at(-1)?.bytes.byteLength)))))`;

  await load();
  await page.evaluate(
    (url) => void service.submit({ kind: 'distance', points: new URL(url), resolution: 16 }),
    server.url,
  );
  await expect.poll(() => page.evaluate(storedTail), { timeout: 60_000 }).toBe(DELIVERED - 2 ** 22);
  state = 'refuses';
  await load();
  await jobs().toMatchObject([{ name: 'quay.xyz', state: 'failed', error: { code: 'network' } }]);
  state = 'sends';
  await load();
  await jobs().toMatchObject([{ state: 'done', warnings: [] }]);
  expect(server.requests.at(-1)!.headers.range).toBe(`bytes=${DELIVERED - 4096}-`);

  const [downloaded, given] = await page.evaluate(async (base64) => {
    const points = new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]);
    const first = await service.job((await service.jobs())[0].id);
    const both = [first, await service.submit({ kind: 'distance', points, resolution: 16 })];
    const values = await Promise.all(both.map(async (job) => [...(await (await job.result()).values())]));
    for (const job of both) await job.remove();
    return values;
  }, bytes.toString('base64'));
  expect(downloaded).toEqual(given);
  await load();
  await jobs().toEqual([]);
});
