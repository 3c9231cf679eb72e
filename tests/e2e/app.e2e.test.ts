import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  centreOf,
  chooseFile,
  downloadNrrd,
  finalPicture,
  openApp,
  press,
  startAt,
  type Pixel,
} from '../support/app-page.ts';

const PATIENCE = { timeout: 60_000 };
const TWO_POINTS = { name: '<b>two.xyz', text: '412300 6671200 10\n412310 6671204 13\n' };

const isCrane = ({ r, g, b }: Pixel) => r > 150 && g > 0.4 * r && g < 0.6 * r && b < 0.3 * r;
const isWeed = ({ r, g, b }: Pixel) => g > 1.15 * r && g > 1.25 * b;
const jobStates = (page: Page) =>
  page.locator('.job').evaluateAll((rows) => rows.map((row) => row.getAttribute('data-state')));

test('the sample becomes a picture and a download, and is there after a reload', async () => {
  const page = await openApp('?engine=webgpu');
  await press(page, 'Try a sample');
  await page.getByRole('progressbar', { name: 'Progress of synthetic-quay.ply' }).waitFor();
  await page.locator('body:has([data-state=running]) [data-picture=draft]').waitFor();

  const { pixels, cover } = await finalPicture(page);
  expect(cover).toBeGreaterThan(0.1);
  expect(pixels.filter(isCrane).length).toBeGreaterThan(50);
  expect(centreOf(pixels.filter(isCrane)).y).toBeLessThan(centreOf(pixels.filter(isWeed)).y);
  expect(await page.locator('.job-status').innerText()).toMatch(/Done\s+Graphics card \(WebGPU\)/);

  const field = await downloadNrrd(page);
  expect(field.name).toBe('synthetic-quay.nrrd');
  expect(Math.max(...field.size)).toBe(256);
  // The middle of the doorway is 1.8 m from its floor and its lintel.
  expect(Math.abs(field.near([9, 12.1, 5.3]) - 1.8)).toBeLessThan(field.spacing);

  await page.reload();
  expect((await finalPicture(page)).pixels).toEqual(pixels);

  const crane = async () => centreOf((await finalPicture(page)).pixels.filter(isCrane)).x;
  await page.mouse.move(700, 300);
  await page.mouse.down({ button: 'right' });
  await page.mouse.move(600, 300, { steps: 4 });
  await page.mouse.up({ button: 'right' });
  await expect.poll(crane, PATIENCE).toBeLessThan(centreOf(pixels.filter(isCrane)).x - 0.1);
  await page.keyboard.press('Home');
  await expect.poll(crane, PATIENCE).toBe(centreOf(pixels.filter(isCrane)).x);
  await page.getByLabel('Distance from scan').fill('8');
  await expect.poll(async () => (await finalPicture(page)).cover, PATIENCE).toBeGreaterThan(1.15 * cover);
});

test('a bad file gets a message; a dropped one is described, and can be cancelled, shown and removed', async () => {
  const page = await openApp('?engine=webgpu');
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
  await finalPicture(page);

  await chooseFile(page, { ...TWO_POINTS, name: 'slow.xyz' });
  await startAt(page, 384);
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

test('without WebGPU the page says so, fits a phone, and runs a whole job on the CPU', async () => {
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
  await page.getByLabel('Voxel size').pressSequentially('0.25');
  await expect.poll(plan).toMatch(/Grid\s+57 × 33 × 29\s+Voxel size\s+0.25\s+Memory\s+At most/);
  await press(page, 'Start');
  await page.locator('[data-state=done]').getByText('Processor (CPU)').waitFor();
  const field = await downloadNrrd(page);
  expect(field.size).toEqual([57, 33, 29]);
  expect(field.near([412300.75, 6671201, 10])).toBeCloseTo(1.25, 4);
  expect(field.near([412305, 6671202, 11])).toBe(2);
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
