import { expect, test } from 'vitest';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { openFile } from '../../src/formats/points/open-file.ts';
import { readBytes, readOptions, refusalOf } from '../support/files.ts';

const ROWS = Array.from({ length: 24 }, (_, i) => i);
/** A number from 0 to 50 with three decimals, which has no order in `i`. */
const wander = (i: number, seed: number) => Number((25 + 25 * Math.sin((i + 1) ** 2 * seed)).toFixed(3));
const local = (i: number) => [wander(i, 1) - 20, wander(i, 2), wander(i, 3)];
const mapped = (i: number) => [431200 + wander(i, 1), 5412800 + wander(i, 2), wander(i, 3)];
const whole = (row: number[]) => row.map(Math.round);
const table = (row: (i: number) => unknown[], delimiter = ' ') =>
  ROWS.map((i) => `${row(i).join(delimiter)}\n`).join('');
const shuffled = (i: number) => ((i * 7) % 24) + 100;
const node = (i: number) => [i % 6, Math.floor(i / 6)];

test.each<[string, string]>([
  ['numbers in any order', table((i) => [shuffled(i), ...local(i)])],
  ['repeated numbers', table((i) => [i >> 2, ...local(i)])],
  ['one number for all', table((i) => [1, ...local(i)])],
  ['one name among numbers', table((i) => [i ? shuffled(i) : 'CP1', ...local(i), 'TOPO'], ',')],
  ['a name and a code', table((i) => ['P', 'kerb', ...local(i)], ',')],
  [
    'numbers written as floats',
    table((i) => [shuffled(i), ...local(i)].map((value) => value.toExponential(9))),
  ],
  ['numbers before whole map coordinates', table((i) => [shuffled(i), ...whole(mapped(i))])],
  ['numbers before whole local coordinates', table((i) => [i + 1, ...whole(local(i))])],
  ['numbers before level points', table((i) => [shuffled(i), ...mapped(i).slice(0, 2), 0])],
  ['numbers before a grid', table((i) => [i + 1, ...node(i).map((value) => value.toFixed(2)), wander(i, 1)])],
  ['numbers before points with colour', table((i) => [shuffled(i), ...local(i), 9, 8, 7])],
  ['a single numbered point', '7,5412836.092,431254.801,214.633\n'],
  ['row and column', table((i) => [...node(i), ...local(i)])],
  ['row and column, with colour', table((i) => [...node(i), ...local(i), 9, 8, 7])],
  ['scan, row and column', table((i) => [0, ...node(i), ...local(i)])],
  ['every fourth row and column', table((i) => [...node(i).map((at) => 4 * at), ...local(i)])],
  ['seconds of the day', table((i) => [4e4 + i / 8, ...local(i)])],
  ['seconds since 1970', table((i) => [1.7e9 + i / 8, ...local(i)])],
  ['seconds of the week', table((i) => [4e5 + i / 8, ...mapped(i)])],
  ['a time under a commented header', `# time px py pz\n${table((i) => [i / 8, ...local(i)])}`],
  ['a time under a plain header', `GpsTime a b c\n${table((i) => [i / 8, ...local(i)])}`],
])('%s ask for `columns`', async (_, file) => {
  expect(await refusalOf(file)).toMatch(/^ambiguous-input.*`columns`/);
});

test.each<[string, (i: number) => number[], string?]>([
  ['whole numbers', (i) => whole(local(i))],
  ['whole numbers with intensity', (i) => [...whole(mapped(i)), i]],
  ['voxels with colour', (i) => [...node(i), i % 3, 9, 8, 7]],
  ['voxels with normals', (i) => [...node(i), i % 3, 0.48, 0.6, 0.64]],
  ['a grid', (i) => [...node(i), wander(i, 1)]],
  ['a grid with intensity', (i) => [...node(i), wander(i, 1), wander(i, 2)]],
  ['a grid with normals', (i) => [...node(i), wander(i, 1), 0.48, 0.6, 0.64]],
  ['a grid with colours to 1', (i) => [...node(i), wander(i, 1), 0.1, 0.2, 0.3]],
  ['a grid with whole x only', (i) => [i % 6, node(i)[1] / 2, wander(i, 1), wander(i, 2)]],
  [
    'a mountain grid with whole x only',
    (i) => [431200 + (i % 6), 5412800.5 + node(i)[1], 2000 + wander(i, 1), i],
  ],
  ['a map grid with two scalars', (i) => [431200 + node(i)[0], 5412800 + node(i)[1], ...local(i)]],
  ['the first line of a wide grid', (i) => [i, 0, i % 5, i % 7]],
  ['points sorted by x', (i) => [i / 8, ...local(i)]],
  ['geocentric points', (i) => [4e6 + i / 8, 6e5 + wander(i, 1), 4.92e6 + wander(i, 2), i]],
  ['points under a title of four words', (i) => [...local(i), i], '# Scan of the quay\n'],
])('%s keep their first three columns', async (_, row, title = '') => {
  const { positions } = await readBytes(title + table(row));
  expect(positions).toEqual(ROWS.flatMap((i) => row(i).slice(0, 3)));
});

test.each<[string, string]>([
  [
    'ids and times',
    `# FILE_ID SHOT TIME X_CENTROID Y_CENTROID Z_CENTROID\n${table((i) => [7, i, i / 8, ...mapped(i)])}`,
  ],
  ['a comment mark before tabs', `#\tx\ty\tz\ti\n${table((i) => [...mapped(i), i], '\t')}`],
  ['a column named #', `#\tx\ty\tz\n${table((i) => [i, ...mapped(i)], '\t')}`],
  ['ParaView', `"Normals:0","Points:0","Points:1","Points:2"\n${table((i) => [1, ...mapped(i)], ',')}`],
  [
    'ParaView with underscores',
    `Point ID,Points_0,Points_1,Points_2\n${table((i) => [i, ...mapped(i)], ',')}`,
  ],
  [
    'VeloView',
    `laser_id,Points_m_XYZ:0,Points_m_XYZ:1,Points_m_XYZ:2\n${table((i) => [i, ...mapped(i)], ',')}`,
  ],
])('the header of %s is understood', async (_, file) => {
  expect(await readBytes(file)).toMatchObject({ positions: ROWS.flatMap(mapped), warnings: [] });
});

test("COLMAP's rows may have tracks of any length", async () => {
  const header =
    '# 3D points:\n#   POINT3D_ID, X, Y, Z, R, G, B, ERROR, TRACK[] as (IMAGE_ID, POINT2D_IDX)\n';
  const rows = table((i) => [shuffled(i), ...local(i), 9, 8, i, 0.5, ...Array<number>(2 * (i % 5)).fill(3)]);
  expect(await readBytes(header + rows)).toMatchObject({
    positions: ROWS.flatMap(local),
    colors: ROWS.flatMap((i) => [9, 8, i]),
    warnings: [],
  });
});

const sums = [0, 1, 2].map((axis) => ROWS.reduce((sum, i) => sum + mapped(i)[axis], 0).toFixed(2)).join();
test.each([`Total,${sums}`, `,${sums}`, `Yhteensä,${sums}`, 'Average:,431225,5412825,25'])(
  'the row %s is left out',
  async (row) => {
    const file = `Name,Easting,Northing,Height\n${table((i) => [i ? `P${i}` : 'Summit', ...mapped(i)], ',')}${row}`;
    expect(await readBytes(file)).toMatchObject({
      positions: ROWS.flatMap(mapped),
      warnings: [expect.stringMatching(/1 row of totals.*line 26/)],
    });
  },
);

test.each([
  ['Easting (m),Northing (m),Elevation (ft)', 'metre', 'foot'],
  ['Longitude,Latitude,Elevation (US survey feet)', undefined, 'US survey foot'],
  ['x_ftUS,y_ftUS,z_m', 'US survey foot', 'metre'],
  ['X [ft],Y [ft],Z [ft]', 'foot', undefined],
])('the units of %s', async (header, unit, heightUnit) => {
  for (const columns of [undefined, { x: 1, y: 2, z: 3 }]) {
    const reader = await openFile(bytesSource(Buffer.from(`${header}\n1,2,3\n`)), {
      ...readOptions,
      columns,
    });
    const described = reader.describe!({ min: [1, 2, 3], max: [1, 2, 3] }, (warning) => expect.fail(warning));
    expect(described).toMatchObject({ unit, heightUnit });
  }
});
