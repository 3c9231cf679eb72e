import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  chooseFile,
  downloadNrrd,
  finalPicture,
  jobRow,
  press,
  reaches,
  shareApp,
  startAt,
  type Pixel,
} from '../support/app-page.ts';
import { dataPath } from '../support/data-folder.ts';

const isGreen = ({ r, g, b }: Pixel) => g > r && g > b + 20;
const isGrey = ({ r, g, b }: Pixel) => Math.max(r, g, b) - Math.min(r, g, b) < 20;

let page: Page;
shareApp('?engine=webgpu', {}, async (opened) => void (page = opened));

/** Both have plants beside grey stone, which neither one colour nor the height ramp would give. */
async function expectPlantsAndStone() {
  const { pixels, cover } = await finalPicture(page);
  expect(cover).toBeGreaterThan(0.05);
  expect(pixels.filter(isGreen).length / pixels.length).toBeGreaterThan(0.05);
  expect(pixels.filter(isGrey).length / pixels.length).toBeGreaterThan(0.05);
  return cover;
}

test.each([
  ['demo-lion-takanawa.copc.laz', '341,989', 'units'],
  ['demo-brighton-beach.laz', '940,393', 'm'],
])('%s goes from file to points, surface and NRRD on WebGPU', async (name, points, unit) => {
  await chooseFile(page, dataPath(name));
  expect(await page.locator('.facts').innerText()).toContain(points);
  await startAt(page, 128);
  // There is a caption only over a picture, and there is no field yet.
  await page
    .locator('.caption')
    .getByText(/Reading the scan|Placing the points/)
    .waitFor();
  const row = jobRow(page, name);
  await reaches(row, 'done');
  expect(await row.locator('.job-status').innerText()).toMatch(/Done\s+Graphics card/);
  const surface = await expectPlantsAndStone();
  expect(await page.locator('.scale-bar').innerText()).toMatch(new RegExp(`\\d ${unit}$`));
  await press(page, 'Points');
  await expect.poll(expectPlantsAndStone, { timeout: 60_000 }).toBeLessThan(surface);
  await press(page, 'Surface');

  const { size, spacing, values } = await downloadNrrd(page);
  expect(Math.max(...size)).toBe(128);
  expect(values.every((value) => value >= 0 && value < Math.hypot(...size) * spacing)).toBe(true);
  expect(values.filter((value) => value < spacing).length).toBeGreaterThan(2500);
});
