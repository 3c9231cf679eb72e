import { mkdtemp, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import {
  axeFindings,
  chooseFile,
  finalPicture,
  hostApp,
  jobRow,
  openApp,
  press,
  reaches,
  startAt,
  type AppHost,
} from '../support/app-page.ts';
import { lasFile } from '../support/files-las.ts';
import { runFolder } from '../support/run-folder.ts';

const [COLUMNS, ROWS] = [1000, 700];

/** The stored z of the first point of row 0. That of each later row is one higher, and all other points lie lower. */
const MARK = 1_234_500_000;

/** A rippled sheet of 100 × 70 units, with right bounds in its header. */
function sheet(strays: Vec3[] = []): Buffer {
  const points = Array.from({ length: COLUMNS * ROWS }, (_, at): Vec3 => {
    const [x, y] = [at % COLUMNS, Math.floor(at / COLUMNS)];
    return [x, y, x === 0 ? MARK + y : MARK - 1 - Math.round(400 * (1 + Math.sin(x / 60)))];
  }).concat(strays);
  const scale: Vec3 = [0.1, 0.1, 0.01];
  const bounds = scale.flatMap((step, axis) =>
    [Math.max, Math.min].map(
      (pick) => step * points.reduce((end, point) => pick(end, point[axis]), points[0][axis]),
    ),
  );
  return lasFile({ points, scale, bounds });
}

async function saved(name: string, content: Buffer | string): Promise<string> {
  const path = join(await mkdtemp(join(runFolder(), 'large-')), name);
  await writeFile(path, content);
  return path;
}

/** Makes the worker and its helpers, which run one script, announce each marked point that they decode. */
async function announceMarks({ folder }: AppHost): Promise<void> {
  const spy = `{
    const [channel, { getInt32 }] = [new BroadcastChannel('marks'), DataView.prototype];
    DataView.prototype.getInt32 = function (at, little) {
      const value = getInt32.call(this, at, little);
      if (value >= ${MARK} && value < ${MARK + ROWS}) channel.postMessage(value - ${MARK});
      return value;
    };
  }`;
  for (const name of await readdir(join(folder, 'assets'))) {
    const path = join(folder, 'assets', name);
    const script = name.endsWith('.js') ? await readFile(path, 'utf8') : '';
    if (script.includes('isofront-helper')) await writeFile(path, spy + script);
  }
}

/** From now on, counts how often the marked point of each row is decoded. */
async function countMarks(page: Page): Promise<() => Promise<number[]>> {
  const counter = await page.evaluateHandle((rows) => {
    const [counts, channel] = [new Array<number>(rows).fill(0), new BroadcastChannel('marks')];
    channel.onmessage = ({ data }: MessageEvent<number>) => counts[data]++;
    return { counts, channel };
  }, ROWS);
  return () => counter.evaluate(({ counts }) => counts);
}

test('a large LAS shows its header at once, and each point is decoded once up to the final picture', async () => {
  const host = await hostApp();
  await announceMarks(host);
  const page = await openApp('?engine=cpu', { host });
  const counts = await countMarks(page);
  await chooseFile(page, await saved('sheet.las', sheet()));
  await page.getByText('from the file’s header').waitFor();
  expect(await page.locator('.facts').innerText()).toMatch(/Points\s+700,000\s+Size\s+99.9 × 69.9 × 15\s/);
  expect(await page.locator('.plan').innerText()).toMatch(/Grid\s+256 × /);
  await expect.poll(async () => (await counts())[0]).toBe(1);

  await page.getByLabel('Resolution').selectOption('64');
  const looked = await counts();
  expect(looked.lastIndexOf(1)).toBeLessThan(ROWS / 4);
  await press(page, 'Start');
  await reaches(jobRow(page, 'sheet.las'), 'done');
  await finalPicture(page);
  await press(page, 'Points');
  expect((await finalPicture(page)).cover).toBeGreaterThan(0.05);
  expect((await counts()).map((count, row) => count - looked[row])).toEqual(new Array(ROWS).fill(1));
});

test('a large text file gets rough figures and no plan', async () => {
  const page = await openApp('', { webgpu: false });
  const lines = Array.from(
    { length: 900_000 },
    (_, at) => `${100 + (at % 900)} ${1000 + Math.floor(at / 900)} ${at % 7}`,
  );
  await chooseFile(page, await saved('long.xyz', lines.join('\n')));
  await page.getByText('Only the first points were read').waitFor();
  expect(await page.locator('.facts').innerText()).toMatch(
    /Points\s+Roughly 900,000\s+Size\s+At least 899 × /,
  );
  await page.getByText('The grid and its memory are not known').waitFor();
  expect(await page.locator('.plan').count()).toBe(0);
});

test('strays that a job finds are cropped by a second job on the stored scan', async () => {
  const page = await openApp('', { webgpu: false });
  await chooseFile(page, await saved('stray.las', sheet([[90_000, 0, MARK - 1]])));
  await page.getByText('from the file’s header').waitFor();
  const crop = page.getByLabel('Crop the stray points away');
  expect(await crop.count()).toBe(0);
  await startAt(page, 64);
  const rows = jobRow(page, 'stray.las');
  await reaches(rows, 'done');
  expect(await axeFindings(page)).toEqual([]);

  await press(rows, 'Crop and solve again');
  expect(await crop.isChecked()).toBe(true);
  await press(page, 'Start');
  const cropped = rows.filter({ hasText: '1 of 700001 points lie outside' });
  await reaches(cropped, 'done');
  // The file has 14 MB.
  const sizes = await rows.locator('.job-size').allInnerTexts();
  expect(sizes).toEqual([expect.stringMatching(/^\d+ kB$/), '14 MB']);

  await press(cropped, 'Solve again');
  expect(await crop.isChecked()).toBe(true);
  await crop.uncheck();
  await startAt(page, 128);
  await expect.poll(() => rows.and(page.locator('[data-state=done]')).count(), { timeout: 60_000 }).toBe(3);
  await rows.first().getByText('A few stray points').waitFor();
});
