import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { buildCli, workIn } from '../support/cli.ts';
import { dataPath } from '../support/data-folder.ts';
import { cornersOf, roomAlong } from '../support/route-scenes.ts';

const folder = join(dataPath(), '../cases/routes');
const cases = JSON.parse(readFileSync(join(folder, 'cases.json'), 'utf8')) as Record<string, string>[];

let cli: Awaited<ReturnType<typeof buildCli>>;
beforeAll(async () => void (cli = await buildCli()));

const numbersIn = (text: string) => Float64Array.from(text.match(/-?\d[\d.e+-]*/g)!, Number);

/** Runs a case's command. A route that it finds in a text file is held against that file's points. */
async function runCase(name: string, flags = '') {
  const [, , file, ...rest] = cases.find((each) => each.name === name)!.command.split(' ');
  const { run, read } = workIn(cli.alone, {});
  const { status, stdout, stderr } = await run(`route ${join(folder, file)} ${rest.join(' ')} ${flags}`);
  if (status !== 0) return { status, stderr, length: NaN, corners: [] };
  const { length, minClearance } = JSON.parse(stdout);
  const corners = cornersOf(numbersIn(String(read('case.csv'))));
  expect(minClearance).toBeGreaterThanOrEqual(Number(rest[rest.indexOf('--clearance') + 1]) - 1e-8);
  if (file.endsWith('.xyz'))
    expect(minClearance).toBeCloseTo(
      roomAlong(corners, numbersIn(readFileSync(join(folder, file), 'utf8'))),
      8,
    );
  return { status, stderr, length: length as number, corners };
}

test.each(['bounds-drop-floor', 'bounds-rim-through-wall', 'ends-across-wall'])(
  '%s has no route',
  async (name) => {
    expect(await runCase(name)).toMatchObject({ status: 7 });
  },
);

test.each([
  ['padding-no-route', 5.68],
  ['padding-detour', 5.35],
  // Two tangents to the wall's edge, and an arc round it.
  ['padding-ends-outside', 3.37],
])('%s is %d long', async (name, shortest) => {
  const { length, stderr } = await runCase(name);
  expect(length / shortest).toBeCloseTo(1, 1);
  expect(stderr).not.toContain("grid's edge");
});

test('under-floor is told so, and stays above the floor with --ground', async () => {
  expect((await runCase('under-floor')).stderr).toMatch(/\d+% of the route runs beneath the scan/);
  const { status, corners } = await runCase('under-floor', '--ground');
  expect(status).toBe(0);
  expect(Math.min(...corners.map(([, , z]) => z))).toBeGreaterThanOrEqual(0.29);
});

test('autzen-underground is told so, and takes another way with --ground', async () => {
  const [under, over] = [
    await runCase('autzen-underground'),
    await runCase('autzen-underground', '--ground'),
  ];
  expect(under.stderr).toMatch(/[4-7]\d% of the route runs beneath the scan/);
  expect(over).toMatchObject({ status: 0, stderr: expect.not.stringContaining('beneath the scan') });
  expect(over.length).toBeGreaterThan(under.length);
});
