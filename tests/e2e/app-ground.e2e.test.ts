import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  axeFindings,
  download,
  finalPicture,
  jobRow,
  markedPixels,
  press,
  reaches,
  readPlace,
  shareApp,
  typeLength,
} from '../support/app-page.ts';

const PATIENCE = { timeout: 60_000 };

let page: Page;

// The tests run in order in one browser. Without WebGPU the picture is a plan, in which a click is easy to aim.
shareApp('?engine=cpu&resolution=128', { webgpu: false, serviceWorkers: 'block' }, async (opened) => {
  page = opened;
  page.setDefaultTimeout(60_000);
  await press(page, 'Try a sample');
  await reaches(jobRow(page, 'synthetic-quay.ply'), 'done');
  await page.locator('[data-picture=final]').waitFor();
});

const fill = (label: string, value: string | number) =>
  page.getByLabel(label, { exact: true }).fill(String(value));

const numbersIn = async (text: Locator) => (await text.innerText()).match(/-?\d[\d.]*/g)!.map(Number);

async function findRoute(width: number, height: number) {
  await fill('Width', width);
  await fill('Height', height);
  await press(page, 'Find a route');
  return jobRow(page, `Route for ${width} × ${height} m on the ground`);
}

test('a truck 3.4 high passes the doorway, and is told its room', async () => {
  await press(page, 'Does it fit through?');
  await fill('From', '20, 9, 4');
  await fill('To', '9, 15.5, 4');
  await press(page, 'Find a route');
  await page.getByText('Type a width and a height').waitFor();
  const row = await findRoute(2.5, 3.4);
  await row.getByLabel('Roomiest').waitFor();
  await row.getByText('Length and turning circle are not modelled').waitFor();
  const fact = (term: string) => numbersIn(row.locator('.facts div', { hasText: term }));
  const [[spareWidth, width], [spareHeight, height]] = [await fact('Width'), await fact('Height')];
  expect(width).toBeGreaterThan(3.3);
  expect(width).toBeLessThanOrEqual(4);
  expect(height).toBeGreaterThan(3.5);
  expect(height).toBeLessThanOrEqual(3.6);
  expect(spareWidth).toBeCloseTo(width - 2.5, 6);
  expect(spareHeight).toBeCloseTo(height - 3.4, 6);
  expect(await axeFindings(page)).toEqual([]);

  const lengths = [];
  for (const kind of ['Roomiest', 'Shortest']) {
    await row.getByLabel(kind).check();
    const csv = (await download(row, 'CSV')).bytes.toString().trim().split('\n').slice(1);
    const path = csv.map((line) => line.split(',').map(Number));
    for (const [, , z] of path) expect(z).toBeCloseTo(3.5, 1);
    const steps = path
      .slice(1)
      .map((place, at) => Math.hypot(...place.map((part, axis) => part - path[at][axis])));
    lengths.push(steps.reduce((sum, step) => sum + step));
    expect((await fact('Length'))[0]).toBeCloseTo(lengths.at(-1)!, 1);
  }
  expect(lengths[1]).toBeLessThan(lengths[0]);
  expect((await download(row, 'GeoJSON')).bytes.toString()).toContain('LineString');
  expect((await download(row, 'DXF')).name).toBe('synthetic-quay.route.dxf');
});

test('a truck 4 high does not, and is shown the doorway, even after a reload', async () => {
  const row = await findRoute(2.5, 4);
  await row.getByText('It does not fit').waitFor();
  await page.reload();
  await page.locator('[data-picture=final]').waitFor();
  const [width, height, x, y] = await numbersIn(row.locator('.bottleneck').first());
  expect(width).toBe(2.5);
  expect(height).toBeGreaterThan(3.5);
  expect(height).toBeLessThanOrEqual(3.6);
  expect(Math.abs(x - 9)).toBeLessThan(2);
  expect(Math.abs(y - 12)).toBeLessThan(1.5);
  const marks = async () =>
    (await finalPicture(page)).pixels.filter(({ r, g, b }) => r > 200 && g < 60 && b > 110);
  await expect.poll(async () => (await marks()).length, PATIENCE).toBeGreaterThan(3);
  expect(await page.locator('.job').count()).toBe(3);
});

test('the map marks and reads the doorway, and downloads', async () => {
  await press(page, 'How much headroom?');
  await fill('Ground', '20, 9, 4');
  await press(page, 'Map the headroom');
  await page.getByRole('group', { name: 'Legend' }).getByText('open sky').waitFor();
  await typeLength(page, 'Mark lower than', 4);
  await expect.poll(async () => (await markedPixels(page)).length, PATIENCE).toBeGreaterThan(0);

  const canvas = page.locator('canvas');
  const { width, height } = (await canvas.boundingBox())!;
  const readAt = (x: number, y: number) => readPlace(page, () => canvas.click({ position: { x, y } }));
  const [left, top] = [width / 2, height / 2 - 10];
  const [first, second] = [await readAt(left, top), await readAt(left + 20, top)];
  expect(await page.locator('.reading').innerText()).toMatch(/^Headroom\s+Open sky/);
  const perPixel = (second.position[0] - first.position[0]) / 20;
  const doorway = await readAt(
    left + (9 - first.position[0]) / perPixel,
    top - (12.05 - first.position[1]) / perPixel,
  );
  expect(doorway.distance).toBeGreaterThan(3.5);
  expect(doorway.distance).toBeLessThanOrEqual(3.6);
  expect(doorway.position[2]).toBeCloseTo(3.5, 1);
  expect(await axeFindings(page)).toEqual([]);

  const { name, bytes } = await download(jobRow(page, 'Headroom'), 'GeoTIFF');
  expect([name, bytes.toString('latin1', 0, 3)]).toEqual(['synthetic-quay.headroom.tif', 'II*']);
});
