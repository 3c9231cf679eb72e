import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { chooseFile, jobRow, openApp, press, reaches, startAt } from '../support/app-page.ts';

/** A surveyor's list: a name, then northing before easting. */
const list = (first: number) =>
  Array.from(
    { length: 30 },
    (_, i) => `P${first + i},${6671200 + ((first + i) % 7)},${412300 + (first + i) / 6},${10 + (i % 3)}`,
  ).join('\n');

test('two lists with named columns and a cropped stray make one job, saved as NPY with its georeference', async () => {
  const page = await openApp('', { webgpu: false });
  await chooseFile(
    page,
    { name: 'east.csv', text: list(0) },
    { name: 'west.csv', text: `${list(30)}\nP99,6671200,419000,10` },
  );
  await page.getByRole('alert').getByText('"east.csv"').waitFor();
  for (const [label, column] of Object.entries({ East: '3', North: '2', Up: '4' }))
    await page.getByLabel(label).fill(column);
  await press(page, 'Read again');
  expect(await page.locator('.facts').innerText()).toMatch(/Points\s+61\s/);
  await page.getByLabel('Crop the stray points away').check();
  await startAt(page, 64);

  const row = jobRow(page, 'east.csv and 1 more');
  await reaches(row, 'done');
  await row.getByText('1 of 61 points lie outside').waitFor();
  await row.getByLabel('File format').selectOption('NumPy');
  await row.getByText('NPY does not say where the grid lies').waitFor();
  const saved = async (button: string) =>
    readFile(await (await Promise.all([page.waitForEvent('download'), press(row, button)]))[0].path());
  const { size, origin } = JSON.parse((await saved('Download georeference')).toString()) as Record<
    string,
    number[]
  >;
  expect(origin[0]).toBeCloseTo(412300 - 59 / 60, 6);
  expect((await saved('Download NPY')).toString('latin1', 0, 128)).toContain(
    `'shape': (${size.toReversed().join(', ')})`,
  );
});
