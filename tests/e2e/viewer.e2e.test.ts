import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  axeFindings,
  centreOf,
  downloadNrrd,
  finalPicture,
  markedPixels,
  pixelsOf,
  press,
  readPlace,
  shareApp,
  typeLength,
  type Pixel,
} from '../support/app-page.ts';

const PATIENCE = { timeout: 30_000 };

const isCrane = ({ r, g, b }: Pixel) => r > 120 && g > 0.35 * r && g < 0.65 * r && b < 0.35 * r;
const isContainer = ({ r, g, b }: Pixel) => g > 1.8 * r && g > 1.05 * b && g > 70;

let page: Page;
let home: Awaited<ReturnType<typeof finalPicture>>;

// The tests run in order on one solved sample. Each leaves the surface showing, from the home view.
shareApp(
  '?engine=webgpu&resolution=64',
  { colorScheme: 'light', serviceWorkers: 'block' },
  async (opened) => {
    page = opened;
    page.setDefaultTimeout(60_000);
    await press(page, 'Try a sample');
    await page.locator('[data-state=done]').waitFor();
    home = await finalPicture(page);
  },
);

const cover = async () => (await finalPicture(page)).cover;
const drawn = async () => (await finalPicture(page)).pixels;
const crane = async () => centreOf((await drawn()).filter(isCrane));
const atHome = () => expect.poll(cover, PATIENCE).toBe(home.cover);

async function toggle(option: string) {
  await press(page, 'Picture options');
  await page.getByLabel(option).click();
  await page.keyboard.press('Escape');
}

async function clickFromMiddle(right: number, down: number) {
  const { x, y, width, height } = (await page.locator('canvas').boundingBox())!;
  await page.mouse.click(x + width / 2 + right, y + height / 2 + down);
}

test('the sample becomes a surface in its own colours, and a download', async () => {
  expect(home.cover).toBeGreaterThan(0.08);
  expect(centreOf(home.pixels.filter(isCrane)).y).toBeLessThan(centreOf(home.pixels).y);
  expect(home.pixels.filter(isContainer).length).toBeGreaterThan(10);
  expect(await page.locator('.job-status').innerText()).toMatch(/Done\s+Graphics card/);

  const field = await downloadNrrd(page);
  expect(field.name).toBe('synthetic-quay.nrrd');
  expect(Math.max(...field.size)).toBe(64);
  // The middle of the doorway is 1.8 m from its floor and its lintel.
  expect(Math.abs(field.near([9, 12.1, 5.3]) - 1.8)).toBeLessThan(field.spacing);
});

test('a drag moves the picture and reads nothing, and Home fits it again', async () => {
  await page.mouse.move(640, 280);
  await page.mouse.down({ button: 'right' });
  await page.mouse.move(560, 280, { steps: 2 });
  await page.mouse.up({ button: 'right' });
  await expect
    .poll(async () => (await crane()).x, PATIENCE)
    .toBeLessThan(centreOf(home.pixels.filter(isCrane)).x - 0.1);
  await page.mouse.down();
  await page.mouse.move(580, 280);
  await page.mouse.up();
  await page.keyboard.press('Home');
  await atHome();
  expect(await page.locator('.reading').count()).toBe(0);
});

test('the surface grows to a typed distance, which the keyboard reads back', async () => {
  await typeLength(page, 'Exact distance', 2);
  await expect.poll(cover, PATIENCE).toBeGreaterThan(1.15 * home.cover);
  expect((await readPlace(page, () => page.keyboard.press('Enter'))).distance).toBeCloseTo(2, 1);
  await page.keyboard.press('Escape');
  await page.getByRole('slider', { name: 'Distance from scan' }).press('Home');
  await expect.poll(cover, PATIENCE).toBeLessThan(1.05 * home.cover);
  await typeLength(page, 'Exact distance', '');
  await atHome();
});

test('the points take the place of the surface, and turn over when Y is up', async () => {
  await press(page, 'Points');
  await expect.poll(async () => Math.abs((await cover()) / home.cover - 0.65), PATIENCE).toBeLessThan(0.3);
  const upright = await crane();
  expect(upright.x).toBeCloseTo(centreOf(home.pixels.filter(isCrane)).x, 1);

  const blended = await finalPicture(page);
  await toggle('Best quality');
  await expect.poll(drawn, PATIENCE).not.toEqual(blended.pixels);
  expect(await cover()).toBeCloseTo(blended.cover, 2);
  await toggle('Best quality');
  await toggle('Colour by height');
  await expect.poll(async () => (await drawn()).filter(isCrane), PATIENCE).toEqual([]);
  await toggle('Colour by height');

  await toggle('Y is up');
  await expect.poll(async () => (await crane()).y, PATIENCE).toBeGreaterThan(upright.y + 0.03);
  await toggle('Y is up');
  await press(page, 'Surface');
  await atHome();
});

test('a slice has a legend, marks a clearance, and agrees with the download and the scale bar', async () => {
  await press(page, 'Surface');
  await press(page, 'Slice');
  await typeLength(page, 'Exact position', 5.3);
  expect(await page.getByRole('group', { name: 'Legend' }).innerText()).toMatch(
    /^0\s+lines every [\d.]+\s+[\d.]+ m$/,
  );
  const marked = async () => (await markedPixels(page)).length;
  await typeLength(page, 'Mark closer than', 1);
  await expect.poll(marked, PATIENCE).toBeGreaterThan(20);
  const within1 = await marked();
  await typeLength(page, 'Mark closer than', 3);
  await expect.poll(marked, PATIENCE).toBeGreaterThan(1.5 * within1);

  const field = await downloadNrrd(page);
  const bar = page.locator('.scale-bar');
  const { width } = (await bar.boundingBox())!;
  const ends = [];
  for (const side of [-0.5, 0.5]) ends.push(await readPlace(page, () => clickFromMiddle(side * width, 0)));
  for (const { distance, position } of ends) {
    expect(position[2]).toBe(5.3);
    expect(Math.abs(distance - field.near(position))).toBeLessThan(field.spacing);
  }
  // The slice lies a little behind the place that the bar is true for.
  const span = Math.hypot(...ends[0].position.map((part, axis) => part - ends[1].position[axis]));
  const stated = Number(/[\d.]+/.exec(await bar.innerText())![0]);
  expect(Math.abs(span / stated - 1)).toBeLessThan(0.25);

  await page.getByRole('radio', { name: 'Z' }).press('ArrowLeft');
  await typeLength(page, 'Exact position', 12.1);
  await expect
    .poll(async () => (await readPlace(page, () => clickFromMiddle(0, 0))).position[1], PATIENCE)
    .toBe(12.1);
  await press(page, 'Surface');
});

test('no control has a serious axe finding in either theme, and all fit a phone', async () => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await press(page, 'Help');
  await page.getByRole('cell', { name: 'Two fingers' }).waitFor();
  expect(await axeFindings(page)).toEqual([]);
  expect(await background()).toBe('rgb(247, 248, 249)');
  await press(page, 'Switch to dark theme');
  await press(page, 'Picture options');
  expect(await axeFindings(page)).toEqual([]);
  expect(await background()).toBe('rgb(21, 25, 29)');
  await page.keyboard.press('Escape');

  const desktop = page.viewportSize()!;
  await page.setViewportSize({ width: 360, height: 640 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  await page.setViewportSize(desktop);
});

test('after a reload the theme and the picture are back, and the picture is saved as PNG', async () => {
  await page.reload();
  await page.getByRole('button', { name: 'Switch to light theme' }).waitFor();
  await expect.poll(drawn, PATIENCE).toEqual(home.pixels);

  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save as PNG')]);
  expect(download.suggestedFilename()).toBe('synthetic-quay.png');
  const png = await readFile(await download.path());
  expect(png.readUInt32BE(16)).toBe((await page.locator('canvas').boundingBox())!.width);
  const saved = await pixelsOf(page, png);
  expect(saved.filter(isCrane).length / home.pixels.filter(isCrane).length).toBeCloseTo(1, 0);
  expect(saved.filter(({ y, r }) => y > 0.88 && r < 100).length).toBeGreaterThan(10);
});
