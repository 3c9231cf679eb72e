import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  axeFindings,
  chooseFile,
  download,
  downloadNrrd,
  jobRow,
  press,
  reaches,
  readPlace,
  shareApp,
  startAt,
} from '../support/app-page.ts';

const [EAST, NORTH] = [500_000, 6_000_000];

/** A closed box of side 8 at map coordinates, with a square hole of side 4 in the middle of its south wall. */
const room: number[][] = [];
for (let a = 0; a <= 8; a += 0.25)
  for (let b = 0; b <= 8; b += 0.25) {
    room.push([0, a, b], [8, a, b], [a, 8, b], [a, b, 0], [a, b, 8]);
    if (Math.max(Math.abs(a - 4), Math.abs(b - 4)) >= 2) room.push([a, 0, b]);
  }
// This point stretches the grid over the yard.
room.push([0, -8, 0]);

const placed = ([x, y, z]: number[]) => `${EAST + x}, ${NORTH + y}, ${z}`;

let page: Page;

// The tests run in order in one browser.
shareApp('?engine=cpu', { colorScheme: 'light', serviceWorkers: 'block' }, async (opened) => {
  page = opened;
  page.setDefaultTimeout(60_000);
  await chooseFile(page, { name: 'room.xyz', text: room.map(placed).join('\n') });
  await startAt(page, 64);
  await reaches(jobRow(page, 'room.xyz'), 'done');
  await page.locator('[data-picture=final]').waitFor();
});

async function findRoute(width: number, height: number) {
  await page.getByLabel('Width', { exact: true }).fill(String(width));
  await page.getByLabel('Height', { exact: true }).fill(String(height));
  await press(page, 'Find a route');
  return jobRow(page, `Route for ${width} × ${height} units through the air`);
}

test('in the air, a thing higher than the hole does not fit, and a smaller one goes through it', async () => {
  await press(page, 'Does it fit through?');
  await page.getByLabel('Through the air').check();
  const [from, to] = ['From', 'To'].map((name) => page.getByRole('textbox', { name, exact: true }));
  await press(page, 'Find a route');
  await page.getByText('“From” needs a place').waitFor();
  await page.locator('canvas').press('Enter');
  await expect.poll(() => from.inputValue(), { timeout: 30_000 }).toMatch(/^[\d.]+, [\d.]+, [-\d.]+$/);

  await from.fill(placed([7, -4, 3]));
  await to.fill(placed([4, 5, 0.3]));
  const tall = await findRoute(1, 4.5);
  await tall.getByText('It does not fit').waitFor();
  const [, ball] = /in a ball ([\d.]+) units across, would pass/.exec(await tall.innerText())!;
  expect(Number(ball)).toBeGreaterThan(3);
  expect(Number(ball)).toBeLessThanOrEqual(4);
  expect(await page.getByRole('alert').count()).toBe(0);

  const row = await findRoute(1.2, 1.6);
  await row.getByText('never saw counts as free').waitFor();
  await page.getByText(/moved the end by 0\.[78]/).waitFor();
  expect(await axeFindings(page)).toEqual([]);

  await page.reload();
  await row
    .getByText(/to spare/)
    .first()
    .waitFor();
  await row.getByText('Looking for the roomiest').waitFor({ state: 'detached' });
  const csv = await download(row, 'CSV');
  expect(csv.name).toBe('room.route.csv');
  const path = csv.bytes
    .toString()
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number))
    .map(([x, y, z]) => [x - EAST, y - NORTH, z]);
  expect(path[0]).toEqual([7, -4, 3]);
  expect(path.at(-1)![2]).toBeGreaterThanOrEqual(1);
  const inside = path.findIndex(([, y]) => y > 0);
  const [a, b] = [path[inside - 1], path[inside]];
  for (const axis of [0, 2])
    expect(Math.abs(a[axis] + ((b[axis] - a[axis]) * a[1]) / (a[1] - b[1]) - 4)).toBeLessThan(1.1);
  const length = path
    .slice(1)
    .reduce((sum, place, at) => sum + Math.hypot(...place.map((part, axis) => part - path[at][axis])), 0);
  expect(parseFloat(await row.locator('dd').first().innerText())).toBeCloseTo(length, 1);
  expect((await download(row, 'OBJ')).bytes.toString().match(/^v /gm)).toHaveLength(path.length);
});

test('a mesh has the triangles that the page counts, and the page gives the shift of its STL', async () => {
  await press(page, 'Mesh of the surface');
  await page.getByLabel('Distance', { exact: true }).fill('0.5');
  await press(page, 'Make the mesh');
  const row = jobRow(page, 'Surface at 0.5 units');
  const { bytes } = await download(row, 'STL');
  expect(await row.locator('dd').innerText()).toBe(bytes.readUInt32LE(80).toLocaleString('en'));
  const [, east] = /Add (\d+),/.exec(await row.getByText('This STL is shifted').innerText())!;
  expect(Math.abs(bytes.readFloatLE(96) + Number(east) - EAST - 4)).toBeLessThan(4.6);
});

test('a volume of speeds gives travel times, as a reading and a download', async () => {
  const header = 'NRRD0004\ntype: float\ndimension: 2\nsizes: 21 21\nencoding: text\n\n';
  await chooseFile(page, { name: 'speeds.nrrd', text: header + '2 '.repeat(21 * 21) });
  await page.getByLabel('Sources').fill('0, 10\nnorth');
  await press(page, 'Start');
  await page.getByText('Line 2 is not a place').waitFor();
  await page.getByLabel('Sources').fill('0, 10');
  await press(page, 'Start');
  await reaches(jobRow(page, 'speeds.nrrd'), 'done');
  await page
    .locator('[data-picture=final]')
    .getByRole('group', { name: 'Legend' })
    .getByText('time units')
    .waitFor();
  const { distance: time, position } = await readPlace(page, () => page.keyboard.press('Enter'));
  expect(time).toBeCloseTo(Math.hypot(position[0], position[1] - 10) / 2, 0);
  expect(await page.locator('.reading').innerText()).toMatch(/^Travel time\s+[\d.]+ time units/);
  expect((await downloadNrrd(page)).near([20, 10, 0])).toBeCloseTo(10, 3);
});

test('the device page gives the verdict of its report, and fits a phone', async () => {
  await page.getByRole('link', { name: 'Check this device' }).click();
  await press(page, 'Switch to dark theme');
  await page.setViewportSize({ width: 360, height: 640 });
  await page.getByLabel('Test for').selectOption('2');
  await press(page, 'Run the check');
  const { bytes } = await download(page, 'Download the report as JSON');
  const { verdict, mutationScore } = JSON.parse(bytes.toString()) as {
    verdict: string;
    mutationScore: number;
  };
  expect(verdict).toBe(mutationScore > 0 ? 'passed' : 'inconclusive');
  expect(await page.locator('.verdict').innerText()).toMatch(new RegExp(`^${verdict}:`, 'i'));
  await page.getByText('Fence tests: 6 observations').click();
  expect(await page.getByRole('rowheader', { name: /-fences$/ }).count()).toBe(6);
  expect(await axeFindings(page)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});
