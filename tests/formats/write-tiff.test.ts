import { expect, test } from 'vitest';
import type { Georeference } from '../../src/core/field/export-options.ts';
import { indexOf, type Grid } from '../../src/core/grid/grid.ts';
import { crsOf } from '../../src/core/grid/local-frame.ts';
import { exportLayer } from '../../src/formats/volume/export-field.ts';
import { readTiff } from '../support/tiff.ts';

const GRID: Grid = { size: [3, 2, 1], origin: [412305.25, 6671210.5, 14], spacing: [0.5, 0.25, 1] };
const VALUES = Float32Array.of(0, 1, NaN, 3.6, Infinity, -5);

async function tiffOf(grid: Grid, georeference: Georeference = {}, values = VALUES) {
  const pieces: Uint8Array[] = [];
  for await (const piece of exportLayer({ grid, values }, georeference, 'tif')) pieces.push(piece);
  return readTiff(Buffer.concat(pieces));
}

test('is north up, with nodes at the centres of pixels, NaN for no data, and infinities kept', async () => {
  const { tags, text, pixels } = await tiffOf(GRID);
  expect(pixels).toEqual([Math.fround(3.6), Infinity, -5, 0, 1, NaN]);
  expect(tags.get(33550)).toEqual([0.5, 0.25, 0]);
  expect(tags.get(33922)).toEqual([0, 0, 0, 412305, 6671210.875, 0]);
  expect([256, 257, 258, 339].flatMap((tag) => tags.get(tag))).toEqual([3, 2, 32, 3]);
  expect(text(42113)).toBe('nan\0');
  expect([...tags.keys()]).toEqual([...tags.keys()].sort((a, b) => a - b));
});

test.each<[string, Partial<Grid>]>([
  ['flipped', { spacing: [-0.5, -0.25, 1] }],
  [
    'turned',
    {
      axes: [
        [0.6, 0.8, 0],
        [-0.8, 0.6, 0],
        [0, 0, 1],
      ],
    },
  ],
  [
    'transposed',
    {
      axes: [
        [0, 1, 0],
        [1, 0, 0],
        [0, 0, -1],
      ],
    },
  ],
  ['of several strips', { size: [301, 230, 1] }],
])('puts each node of a grid that is %s in its place', async (_, change) => {
  const grid = { ...GRID, ...change };
  const nodes = new Float32Array(grid.size[0] * grid.size[1]).map((_, node) => node);
  const { pixels, centreOf } = await tiffOf(grid, {}, nodes);
  const found = pixels.map((_, pixel) => indexOf(grid, [...centreOf(pixel), 14])!);
  expect(pixels).toHaveLength(nodes.length);
  expect(found.filter(([i, j], pixel) => i + grid.size[0] * j !== pixels[pixel])).toEqual([]);
});

test.each<[Partial<Grid>, RegExp]>([
  [{ size: [3, 1, 2] }, /one node thick in z.*3 × 1 × 2/],
  [
    {
      axes: [
        [1, 0, 0],
        [0, 0, 1],
        [0, -1, 0],
      ],
    },
    /tilted/,
  ],
])('refuses a grid with %j', async (change, message) => {
  await expect(tiffOf({ ...GRID, ...change })).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringMatching(message),
  });
});

const NAD83 =
  'GEOGCS["NAD83",DATUM["NAD_1983",SPHEROID["GRS 1980",6378137,298.257222101]],AUTHORITY["EPSG","4269"]]';
const utm = ({ meridian = -93, unit = '"metre",1', easting = 500000, tail = '' } = {}) =>
  `PROJCS["UTM zone",${NAD83},PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",${meridian}],` +
  `PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",${easting}],UNIT[${unit}]${tail}]`;
const tail = ',AUTHORITY["EPSG","26915"]';
const FEET = { unit: '"foot",0.3048', easting: 500000 / 0.3048 };
const compound = (wkt: string) =>
  `COMPD_CS["c",${wkt},VERT_CS["v",AUTHORITY["EPSG","5703"]],AUTHORITY["EPSG","7415"]]`;
const BOUND = `BOUNDCRS[SOURCECRS[${utm()}],TARGETCRS[${NAD83}],ABRIDGEDTRANSFORMATION["shift"]]`;
const frame = { longitude: -94.5, latitude: 31.25 };

const CODED = { 1024: 1, 3072: 26915 };
const LOCAL = { 1024: 32767, 1026: 'Local coordinates|', 3076: 9001 };
const ORTHOGRAPHIC = {
  1024: 1,
  1026: expect.any(String),
  2048: 4326,
  2054: 9102,
  3072: 32767,
  3074: 32767,
  3075: 21,
  3076: 9001,
  3082: 0,
  3083: 0,
  3088: -94.5,
  3089: 31.25,
};
const cited = (wkt: string) => ({ 1024: 32767, 3073: `ESRI PE String = ${wkt}|` });

test.each<[string, Georeference, object]>([
  ['a code', { crs: 'EPSG:26915' }, CODED],
  ['a code of metres for a scan in feet', { crs: 'EPSG:26915', unit: 'foot' }, { ...CODED, 3076: 9002 }],
  ['the same in yards', { crs: 'EPSG:26915', unit: 'yard' }, { ...CODED, 3076: 32767, 3077: 0.9144 }],
  ['a pair of codes', { crs: 'EPSG:26915+5703' }, CODED],
  ['WKT with a code', { crs: utm({ tail }) }, CODED],
  ['compound WKT with codes', { crs: compound(utm({ tail })) }, CODED],
  ['WKT with a code for its datum only', { crs: utm().replaceAll(',', ',\n  ') }, cited(utm())],
  ['compound WKT with no code for x and y', { crs: compound(utm()) }, cited(utm())],
  ['WKT with the code of another zone', { crs: utm({ meridian: -87, tail }) }, cited(utm({ meridian: -87 }))],
  ['WKT in feet with a code of metres', { crs: utm({ ...FEET, tail }), unit: 'foot' }, cited(utm(FEET))],
  ['WKT with a datum shift', { crs: compound(BOUND) }, cited(BOUND)],
  [
    'WKT with long remarks',
    { crs: utm({ tail: `,REMARK["${'a'.repeat(3000)}"]` }) },
    cited(utm().replace(/,AUTHORITY.*?]/, '')),
  ],
  ['WKT in another unit than the scan', { crs: utm(FEET) }, LOCAL],
  ['a local frame', { frame, crs: crsOf(frame) }, ORTHOGRAPHIC],
  ['a local frame that came through a NRRD file', { crs: crsOf(frame) }, ORTHOGRAPHIC],
  ['a volume in degrees', { crs: 'EPSG:4326', unit: undefined }, { 1024: 2, 2048: 4326 }],
  ['a geographic CRS for a scan in metres', { crs: NAD83 }, LOCAL],
  ['a geocentric CRS', { crs: 'EPSG:4978' }, LOCAL],
  ['free text', { crs: 'Site grid' }, LOCAL],
  ['no CRS', {}, LOCAL],
])('has the keys for %s', async (_, georeference, keys) => {
  expect((await tiffOf(GRID, { unit: 'metre', ...georeference })).keys).toEqual({ 1025: 1, ...keys });
});

test('keeps any CRS as text, which cannot end the metadata', async () => {
  const { text, keys } = await tiffOf(GRID, { crs: 'Réunion </Item>\0' });
  expect(keys).toEqual({});
  expect(text(42112)).toBe(
    '<GDALMetadata><Item name="crs">Reunion &amp;lt;/Item&amp;gt; </Item><Item name="z">14</Item></GDALMetadata>\0',
  );
});
