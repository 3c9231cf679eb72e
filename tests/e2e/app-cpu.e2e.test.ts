import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { defaultThreads } from '../../src/worker/threads/pool.ts';
import {
  axeFindings,
  chooseFile,
  downloadNrrd,
  hostApp,
  jobRow,
  openApp,
  press,
  reaches,
  startAt,
  type Nrrd,
} from '../support/app-page.ts';
import { bumpyShell } from '../support/clouds.ts';
import { serveInTurn } from '../support/file-server.ts';
import { LIVE_WORKERS } from '../support/helper-locks.ts';

const PATIENCE = { timeout: 60_000 };

const { positions } = bumpyShell(300);
const POINTS = Array.from({ length: 300 }, (_, i) =>
  [0, 1, 2].map((axis) => Number(positions[3 * i + axis].toFixed(4))),
);
const TEXT = POINTS.map((point) => `${point.join(' ')}\n`).join('');

/** The largest difference from brute force, in voxels, over every seventh node. */
function largestError({ values, size: [nx, ny], origin, spacing }: Nrrd) {
  let largest = 0;
  for (let at = 0; at < values.length; at += 7) {
    const node = [at % nx, Math.floor(at / nx) % ny, Math.floor(at / nx / ny)];
    const [x, y, z] = node.map((index, axis) => origin[axis] + index * spacing);
    let least = Infinity;
    for (const point of POINTS)
      least = Math.min(least, (x - point[0]) ** 2 + (y - point[1]) ** 2 + (z - point[2]) ** 2);
    largest = Math.max(largest, Math.abs(values[at] - Math.sqrt(least)) / spacing);
  }
  return largest;
}

async function fieldOf(page: Page, name: string) {
  await reaches(jobRow(page, name), 'done');
  await jobRow(page, name).getByText('Download NRRD').waitFor();
  return downloadNrrd(page);
}

test('a first visit works as it is, and the next is isolated, has helpers and reads from other origins', async () => {
  const host = await hostApp();
  const headers = { 'Access-Control-Allow-Origin': '*' };
  const elsewhere = await serveInTurn({ bytes: Buffer.from(TEXT), headers });
  const page = await openApp('?engine=cpu', { host, webgpu: false, mayRequest: [elsewhere.url] });
  await page.evaluate(() => (document.title = 'never reloaded'));
  await page.getByText('Works offline').waitFor();
  await chooseFile(page, { name: 'first.xyz', text: TEXT });
  await startAt(page, 128);
  const first = await fieldOf(page, 'first.xyz');
  expect(first.values.length / 8 ** 3).toBeGreaterThan(1024);
  expect(largestError(first)).toBeLessThan(0.35);
  expect(await page.evaluate('[crossOriginIsolated, document.title]')).toEqual([false, 'never reloaded']);

  await page.reload();
  await jobRow(page, 'first.xyz').waitFor();
  expect(await page.evaluate('crossOriginIsolated')).toBe(true);
  const [worker] = page.workers();
  expect(await worker.evaluate('crossOriginIsolated')).toBe(true);
  // The host's policy still reaches the worker: it lets nothing be fetched but http and https.
  expect(await worker.evaluate(`fetch('data:,').then(() => 'allowed', () => 'refused')`)).toBe('refused');

  await page.getByLabel('Web address').fill(elsewhere.url);
  await press(page, 'Open');
  await startAt(page, 128);
  const second = await fieldOf(page, 'quay.xyz');
  expect(Buffer.from(second.values.buffer).equals(Buffer.from(first.values.buffer))).toBe(true);
  const threads = defaultThreads(await page.evaluate('navigator.hardwareConcurrency'));
  await expect.poll(() => page.evaluate(LIVE_WORKERS), PATIENCE).toHaveLength(threads > 1 ? 1 + threads : 1);
});

test('the form says what each method costs, and runs the exact one on the processor', async () => {
  const page = await openApp('?engine=webgpu', { webgpu: false, serviceWorkers: 'block' });
  await chooseFile(page, { name: 'shell.xyz', text: TEXT });
  const [method, engine] = [page.getByLabel('Method'), page.getByLabel('Run on')];
  await page.getByText('The fastest. Within a third of a grid spacing').waitFor();
  await method.selectOption('exact');
  await page.getByText('several times slower on dense, smooth surfaces').waitFor();
  expect([await engine.inputValue(), await engine.isDisabled()]).toEqual(['cpu', true]);
  await method.selectOption('godunov');
  await page.getByText('two grid spacings too high').waitFor();
  expect([await engine.inputValue(), await engine.isDisabled()]).toEqual(['webgpu', false]);

  await method.selectOption('exact');
  expect(await axeFindings(page)).toEqual([]);
  await startAt(page, 64);
  expect(largestError(await fieldOf(page, 'shell.xyz'))).toBeLessThan(0.001);
});
