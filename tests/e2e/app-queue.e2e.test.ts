import { readdir, readFile, writeFile } from 'node:fs/promises';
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
} from '../support/app-page.ts';

const PATIENCE = { timeout: 60_000 };
const POINTS = '0 0 0\n10 4 3\n';

const names = (page: Page) => page.locator('.job-name').allInnerTexts();
const focused = (page: Page) =>
  page.evaluate(() => document.activeElement?.ariaLabel ?? document.activeElement?.textContent);

async function addJob(page: Page, name: string, resolution = 64) {
  await chooseFile(page, { name, text: POINTS });
  await startAt(page, resolution);
  await jobRow(page, name).waitFor();
  return jobRow(page, name);
}

async function startAddress(page: Page, address: string) {
  await page.getByLabel('Web address').fill(address);
  await press(page, 'Open');
  await startAt(page, 64);
}

test('jobs are paused, reordered by keyboard, resumed and retried, and wait when storage is full', async () => {
  // Chromium remembers the free space for a while, so the quota is set before the app first stores anything.
  const page = await openApp('icon-192.png', { webgpu: false, serviceWorkers: 'block' });
  const devtools = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 7e5 });
  await page.goto(new URL('.', page.url()).href);
  // This method's results take the most room, so they are well past the quota while the jobs' records are not.
  await chooseFile(page, { name: 'a.xyz', text: POINTS });
  await page.getByLabel('Method').selectOption('godunov');
  const [a, b] = [await addJob(page, 'a.xyz', 128), await addJob(page, 'b.xyz', 128)];
  for (const job of [a, b]) {
    await job.getByText('Paused: storage is full').waitFor();
    await job.getByRole('alert').getByText('Remove finished jobs').waitFor();
  }
  await devtools.send('Storage.overrideQuotaForOrigin', { origin });

  const long = await startLongJob(page);
  await long.getByText(/Measuring distances, [1-9]/).waitFor();
  await press(long, 'Pause');
  await reaches(long, 'paused');
  await long.getByText(/\d+% saved/).waitFor();
  await page.getByText(/B used, about .*B left\. The browser has (not )?agreed/).waitFor();
  expect(await long.locator('.job-size').innerText()).toMatch(/^[\d.]+ [kM]B$/);

  await a.getByRole('button', { name: 'Move down' }).focus();
  for (const order of [
    ['b.xyz', 'a.xyz', 'long.xyz'],
    ['b.xyz', 'long.xyz', 'a.xyz'],
  ]) {
    await page.keyboard.press('Enter');
    await expect.poll(() => names(page), PATIENCE).toEqual(order);
    expect(await focused(page)).toBe('Move down');
  }
  await press(a, 'Move up');
  await expect.poll(() => names(page), PATIENCE).toEqual(['b.xyz', 'a.xyz', 'long.xyz']);
  await page.reload();
  await long.getByText(/\d+% saved/).waitFor();
  expect(await names(page)).toEqual(['b.xyz', 'a.xyz', 'long.xyz']);

  await press(long, 'Cancel');
  await press(long, 'Remove');
  await press(b, 'Cancel');
  await press(b, 'Retry');
  await reaches(b, 'done');

  await press(a, 'Resume');
  await reaches(a, 'done');

  await page.route('**/stalled.laz', () => undefined);
  await startAddress(page, `${page.url()}stalled.laz`);
  const stalled = jobRow(page, 'stalled.laz');
  await stalled.getByText('Downloading').waitFor();
  await press(stalled, 'Cancel');
  await expect.poll(() => names(page), PATIENCE).toEqual(['a.xyz', 'b.xyz']);
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('a scan at an address is downloaded once, and its picture outlives the worker', async () => {
  const host = await hostApp();
  await writeFile(join(host.folder, 'north quay.xyz'), POINTS);
  const page = await openApp('?engine=cpu', { host });
  await page.getByLabel('Web address').fill('quay.laz');
  await press(page, 'Open');
  await page.getByRole('alert').getByText('not a web address').waitFor();
  await startAddress(page, `${host.url}missing.laz`);
  await page.getByRole('alert').getByText('404').waitFor();

  await startAddress(page, `${host.url}north quay.xyz`);
  const { pixels } = await finalPicture(page);
  expect(pixels.length).toBeGreaterThan(0);
  expect(await names(page)).toEqual(['north quay.xyz']);
  expect(host.requests.filter((file) => file.endsWith('.xyz'))).toHaveLength(1);

  const canvas = await page.locator('canvas').elementHandle();
  await page.workers()[0].evaluate(() => void setTimeout(() => close()));
  await expect.poll(() => canvas!.evaluate((old) => old.isConnected), PATIENCE).toBe(false);
  expect((await finalPicture(page)).pixels).toEqual(pixels);
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('without IndexedDB the page says so, and a job still gives its field', async () => {
  const host = await hostApp();
  const assets = join(host.folder, 'assets');
  const worker = join(
    assets,
    (await readdir(assets)).find((file) => /^main-.*\.js$/.test(file))!,
  );
  const withoutDatabase = "Object.defineProperty(self, 'indexedDB', { value: undefined });";
  await writeFile(worker, withoutDatabase + (await readFile(worker, 'utf8')));
  const page = await openApp('', { host, webgpu: false });
  await page.getByText('jobs are lost when it is closed').waitFor();
  await addJob(page, 'a.xyz');
  const field = await downloadNrrd(page);
  expect(Math.abs(field.near([3, 4, 0]) - 5)).toBeLessThan(field.spacing);
});
