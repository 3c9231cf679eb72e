import { expect, test } from 'vitest';
import { chooseFile, downloadNrrd, finalPicture, openApp, startAt, type Pixel } from '../support/app-page.ts';
import { dataPath } from '../support/data-folder.ts';

const isGreen = ({ r, g, b }: Pixel) => g > r && g > b + 20;

test.each([
  ['demo-lion-takanawa.copc.laz', '341,989'],
  ['demo-brighton-beach.laz', '940,393'],
])('%s goes from file to picture to NRRD on WebGPU', async (name, points) => {
  const page = await openApp('?engine=webgpu');
  await chooseFile(page, dataPath(name));
  expect(await page.locator('.facts').innerText()).toContain(points);
  await startAt(page, 256);

  const { pixels, cover } = await finalPicture(page);
  expect(await page.locator('.job-status').innerText()).toMatch(/Done\s+Graphics card/);
  expect(cover).toBeGreaterThan(0.08);
  // Both have plants beside grey stone, which neither one colour nor the height ramp would give.
  const grey = pixels.filter(({ r, g, b }) => Math.max(r, g, b) - Math.min(r, g, b) < 20);
  expect(pixels.filter(isGreen).length / pixels.length).toBeGreaterThan(0.05);
  expect(grey.length / pixels.length).toBeGreaterThan(0.05);

  const { size, spacing, values } = await downloadNrrd(page);
  expect(Math.max(...size)).toBe(256);
  expect(values.every((value) => value >= 0 && value < Math.hypot(...size) * spacing)).toBe(true);
  expect(values.filter((value) => value < spacing).length).toBeGreaterThan(10_000);
});
