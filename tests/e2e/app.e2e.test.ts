import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  axeFindings,
  centreOf,
  chooseFile,
  downloadNrrd,
  finalPicture,
  jobRow,
  markedPixels,
  openApp,
  press,
  reaches,
  readPlace,
  startAt,
  typeLength,
} from '../support/app-page.ts';

const PATIENCE = { timeout: 60_000 };
const TWO_POINTS = { name: '<b>two.xyz', text: '412300 6671200 10\n412310 6671204 13\n' };

const jobStates = (page: Page) =>
  page.locator('.job').evaluateAll((rows) => rows.map((row) => row.getAttribute('data-state')));

test('a bad file gets a message; a dropped one is described, and can be cancelled, shown and removed', async () => {
  const page = await openApp('?engine=webgpu', { serviceWorkers: 'block' });
  expect(await axeFindings(page)).toEqual([]);
  await chooseFile(page, { name: 'empty.las', text: '' });
  await page.getByRole('alert').getByText('The file is empty').waitFor();
  await chooseFile(page, { name: 'letter.txt', text: 'Dear harbour master,\nthe scan follows by post.\n' });
  await page.locator('.draft', { hasText: 'letter.txt' }).getByRole('alert').waitFor();
  expect(await jobStates(page)).toEqual([]);

  await page.evaluate(({ name, text }) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, TWO_POINTS);
  expect(await page.locator('.facts').innerText()).toMatch(/Points\s+2\s+Size\s+10 × 4 × 3\s/);
  await startAt(page, 64);
  await reaches(jobRow(page, TWO_POINTS.name), 'done');
  await finalPicture(page);

  await chooseFile(page, { ...TWO_POINTS, name: 'slow.xyz' });
  await startAt(page, 384);
  await reaches(jobRow(page, 'slow.xyz'), 'running');
  await page.locator('[data-picture=draft] .caption', { hasText: 'slow.xyz' }).waitFor();
  await press(page, 'Cancel');
  await page.getByText('This job was cancelled').waitFor();
  expect(await jobStates(page)).toEqual(['cancelled', 'done']);

  await press(page, TWO_POINTS.name);
  expect((await finalPicture(page)).cover).toBeGreaterThan(0);
  await page.getByRole('button', { name: 'Remove' }).last().click();
  await expect.poll(() => jobStates(page), PATIENCE).toEqual(['cancelled']);
  await page.reload();
  await expect.poll(() => jobStates(page), PATIENCE).toEqual(['cancelled']);
});

test('without WebGPU the page says so, fits a phone, runs a whole job on the CPU, and slices it', async () => {
  const page = await openApp('', { webgpu: false, viewport: { width: 360, height: 740 } });
  await page.getByText('This browser has no WebGPU').waitFor();
  await chooseFile(page, { ...TWO_POINTS, name: `${'long'.repeat(30)}.xyz` });
  await page.locator('.facts').waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);

  const plan = () => page.locator('.plan').innerText();
  await page.getByLabel('Resolution').selectOption('2048');
  await page.getByText('too large to download').waitFor();
  await page.getByLabel('Only within').fill('0');
  await page.getByText('must be above 0').waitFor();
  await page.getByLabel('Only within').fill('2');
  await page.getByText('More options').click();
  await page.getByLabel('Grid spacing').pressSequentially('0.25');
  await expect.poll(plan).toMatch(/Grid\s+57 × 33 × 29\s+Spacing\s+0.25\s+Memory\s+At most/);
  expect(await axeFindings(page)).toEqual([]);
  await press(page, 'Start');
  await page.locator('[data-state=done]').getByText('Processor').waitFor();
  const field = await downloadNrrd(page);
  expect(field.size).toEqual([57, 33, 29]);
  expect(field.near([412300.75, 6671201, 10])).toBeCloseTo(1.25, 4);
  expect(field.near([412305, 6671202, 11])).toBe(2);

  expect(await page.getByRole('button', { name: 'Points' }).isDisabled()).toBe(true);
  await typeLength(page, 'Exact position', 10);
  // The slice passes through the first point only, which lies to the south-west.
  await typeLength(page, 'Mark closer than', 1);
  await expect.poll(async () => (await markedPixels(page)).length, PATIENCE).toBeGreaterThan(10);
  const marked = centreOf(await markedPixels(page));
  expect(marked.x).toBeLessThan(0.4);
  expect(marked.y).toBeGreaterThan(0.5);
  const canvas = page.locator('canvas');
  const { width, height } = (await canvas.boundingBox())!;
  const beside = { x: marked.x * width + 25, y: marked.y * height };
  const { distance, position } = await readPlace(page, () => canvas.click({ position: beside }));
  expect(position[2]).toBe(10);
  expect(distance).toBeGreaterThan(0.5);
  expect(distance).toBeCloseTo(Math.hypot(position[0] - 412300, position[1] - 6671200), 1);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

test('without WebGPU the benchmark measures the CPU, and its figures can be copied after a reload', async () => {
  const page = await openApp('', { webgpu: false, permissions: ['clipboard-read', 'clipboard-write'] });
  await press(page, 'Run benchmark');
  await page.locator('[data-state=done]').getByText('only the CPU engine was measured').waitFor();
  await page.reload();
  await press(page, 'Copy figures');
  await page.getByText('Copied').waitFor();
  expect(await page.getByRole('rowheader').allInnerTexts()).toEqual(['CPU', 'CPU']);
  expect(JSON.parse(await page.evaluate(() => navigator.clipboard.readText()))).toMatchObject({
    series: [
      { engine: 'cpu', update: 'nearest-point' },
      { engine: 'cpu', update: 'godunov' },
    ],
  });
});
