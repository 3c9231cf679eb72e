import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  chooseFile,
  downloadNrrd,
  finalPicture,
  hostApp,
  jobRow,
  openApp,
  press,
  reaches,
  startAt,
  startLongJob,
  type AppHost,
} from '../support/app-page.ts';
import { lazFile } from '../support/files-laz.ts';
import { runFolder } from '../support/run-folder.ts';

const PATIENCE = { timeout: 60_000 };

/** Publishes a version that differs in its title. */
async function release({ folder }: AppHost, title: string) {
  const edit = async (file: string, from: RegExp, to: string) => {
    const text = await readFile(join(folder, file), 'utf8');
    expect(text).toMatch(from);
    await writeFile(join(folder, file), text.replace(from, to));
  };
  await edit('index.html', /<title>[^<]*/, `<title>${title}`);
  await edit('sw.js', /"revision":"\w+","url":"index\.html"/, `"revision":"${title}","url":"index.html"`);
}

const hasWaitingVersion = (page: Page) =>
  page.evaluate(async () => (await navigator.serviceWorker.ready).waiting !== null);

test('after one visit the app is installable, and reads, solves, shows and exports with no server', async () => {
  const host = await hostApp();
  const first = await openApp('', { host });
  await first.getByText('Works offline').waitFor();
  const devtools = await first.context().newCDPSession(first);
  expect(await devtools.send('Page.getInstallabilityErrors')).toEqual({ installabilityErrors: [] });
  const { icons } = JSON.parse((await devtools.send('Page.getAppManifest')).data!);
  expect(icons).toContainEqual(expect.objectContaining({ purpose: 'maskable' }));
  for (const { src, sizes } of icons) {
    const png = await readFile(join(host.folder, src));
    expect(`${png.readUInt32BE(16)}x${png.readUInt32BE(20)}`).toBe(sizes);
  }
  await host.close();
  const context = first.context();
  await first.close();

  const page = await context.newPage();
  await page.goto(`${host.url}?engine=cpu`);
  const policy = await page.locator('meta[http-equiv=Content-Security-Policy]').getAttribute('content');
  expect(policy).toMatch(/^default-src 'none'(; [a-z-]+ '(self|none)')+$/);
  const scan = join(runFolder(), 'offline.laz');
  await writeFile(
    scan,
    lazFile({
      points: [
        [0, 0, 0],
        [10, 4, 3],
      ],
    }),
  );
  await chooseFile(page, scan);
  await startAt(page, 64);
  expect((await finalPicture(page)).cover).toBeGreaterThan(0);
  const field = await downloadNrrd(page);
  expect(Math.abs(field.near([3, 4, 0]) - 5)).toBeLessThan(field.spacing);

  await press(page, 'Try a sample');
  await reaches(jobRow(page, 'synthetic-quay.ply'), 'done');
});

test('an update waits while any tab has a running job or an open scan, and then reaches every tab', async () => {
  const host = await hostApp();
  const worker = await openApp('', { host, webgpu: false });
  await worker.getByText('Works offline').waitFor();
  await worker.evaluate(() => (document.title = 'never reloaded'));
  await release(host, 'second');
  const other = await worker.context().newPage();
  await other.goto(host.url);
  await other.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  for (const tab of [worker, other]) await tab.getByText('A new version is ready').waitFor();

  await chooseFile(worker, { name: 'open.xyz', text: '0 0 0\n1 1 1\n' });
  await worker.locator('.facts').waitFor();
  await press(other, 'Update');
  await other.getByText('Not yet').waitFor();

  const job = await startLongJob(worker);
  await jobRow(other, 'long.xyz')
    .getByText(/Measuring distances, [1-9]/)
    .waitFor();
  await press(worker, 'Update');
  await worker.getByText('Not yet').waitFor();
  await press(job, 'Pause');
  await job.getByRole('button', { name: 'Resume' }).waitFor();
  expect(await worker.title()).toBe('never reloaded');
  expect(await hasWaitingVersion(worker)).toBe(true);

  await reaches(jobRow(other, 'long.xyz'), 'paused');
  await press(other, 'Update');
  for (const tab of [worker, other]) {
    await expect.poll(() => tab.title(), PATIENCE).toBe('second');
    await reaches(jobRow(tab, 'long.xyz'), 'paused');
  }
});
