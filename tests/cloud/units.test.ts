import { describe, expect, it } from 'vitest';
import { openCloud } from '../../src/cloud/scan.ts';
import { estimateField } from '../../src/core/field/estimate.ts';
import { georeferenceOf } from '../../src/core/field/export-options.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import type { DistanceOptions } from '../../src/core/job/spec.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { georeferenceTexts } from '../../src/formats/bytes/write-values.ts';
import { unitOfCrs } from '../../src/formats/points/epsg.ts';
import { describeWkt, withoutHeights } from '../../src/formats/points/wkt.ts';
import { geoKeysRecord, lasFile, wktRecord, words, type LasRecord } from '../support/files-las.ts';
import { contentsOf, readBytes, readOptions } from '../support/files.ts';
import { solve } from '../support/solve.ts';

const US_FOOT = 1200 / 3937;
const POINTS: Vec3[] = [
  [1000, 2000, 700],
  [1020, 2010, 760],
  [1007, 2020, 730],
];

const NAD83 =
  'GEOGCS["NAD83",DATUM["North_American_Datum_1983",SPHEROID["GRS 1980",6378137,298.257222101]],UNIT["degree",0.0174532925199433]]';
const utm = (meridian: number, tail = '', base = NAD83) =>
  `PROJCS["UTM ${meridian}",${base},PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",${meridian}],` +
  `PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],UNIT["metre",1]${tail}]`;
const DEGREE = 'ANGLEUNIT["degree",0.0174532925199433]';
const DATUM2 =
  'DATUM["North American Datum 1983",ELLIPSOID["GRS 1980",6378137,298.257222101,LENGTHUNIT["metre",1]]]';
const utm2 = (tail = '') =>
  `PROJCRS["p",BASEGEOGCRS["NAD83",${DATUM2}],CONVERSION["c",METHOD["Transverse Mercator"],` +
  `PARAMETER["Longitude of natural origin",-93,${DEGREE}],PARAMETER["Scale factor at natural origin",0.9996,SCALEUNIT["unity",1]],` +
  `PARAMETER["False easting",500,LENGTHUNIT["kilometre",1000]]],CS[Cartesian,2],` +
  `AXIS["x",east,LENGTHUNIT["metre",1]],AXIS["y",north,LENGTHUNIT["metre",1]]${tail}]`;
const FEET_UP = 'AXIS["h",up,LENGTHUNIT["US survey foot",0.304800609601219]]';
const vertical = (unit: string) => `VERT_CS["v",UNIT[${unit}]]`;
const COMPOUND = `COMPD_CS["c",${utm(-93)},${vertical('"ftUS",0.304800609601219')}]`;

/** WKT, or GeoTIFF keys of a projected CRS. */
type Crs = string | Record<number, number>;
const recordOf = (crs: Crs): LasRecord =>
  typeof crs === 'string' ? wktRecord(crs) : geoKeysRecord({ 1024: 1, ...crs });
const tile = (crs: Crs, name = '', points = POINTS) =>
  ({ type: 'file', bytes: bytesSource(lasFile({ points, records: [recordOf(crs)] }), name) }) as const;
const solveTile = (input: ReturnType<typeof tile>, options: DistanceOptions, overrides = {}) =>
  solve(cpuEngine, { positions: new Float64Array() }, options, { points: () => [input], ...overrides });

it.each([
  [26915, 'metre'],
  [2263, 'US survey foot'],
  [2992, 'foot'],
  [2314, "Clarke's foot"],
  [5703, 'metre'],
  [6360, 'US survey foot'],
  [8228, 'foot'],
  [4326, undefined],
  [5103, undefined],
])('EPSG:%i has the unit %s', (code, unit) => {
  expect(unitOfCrs(code)).toBe(unit);
});

describe('heights in another unit', () => {
  it.each<[string, Crs, number]>([
    ['a compound WKT 1', COMPOUND, US_FOOT],
    ['a vertical system inside the projected one', utm(-93, `,${vertical('"foot",0.3048')}`), 0.3048],
    ['a compound WKT 2', `COMPOUNDCRS["c",${utm2()},VERTCRS["v",CS[vertical,1],${FEET_UP}]]`, US_FOOT],
    ['a third axis', utm2(`,${FEET_UP}`), US_FOOT],
    ['a unit whose factor was left at 1', `COMPD_CS["c",${utm(-93)},${vertical('"Foot_US",1.0')}]`, US_FOOT],
    ['centimetres', `COMPD_CS["c",${utm(-93)},${vertical('"cm",0.01')}]`, 0.01],
    ['a vertical code', { 3072: 26915, 4096: 6360 }, US_FOOT],
    ['a unit key, which outranks the code', { 3072: 26915, 4096: 5703, 4099: 9002 }, 0.3048],
    ['metres over a code in feet', { 3072: 2263, 4099: 9001 }, 1 / US_FOOT],
  ])('are converted for the job: %s', async (_, crs, scale) => {
    const cloud = await openCloud(tile(crs), readOptions);
    const { min, max, converted, warnings } = cloud.info;
    expect([min[2], max[2]]).toEqual([700, 760]);
    expect(converted?.max).toEqual([1020, 2020, expect.closeTo(760 * scale, 9)]);
    expect(warnings).toEqual([expect.stringMatching(/a job converts heights/)]);
    expect((await contentsOf(cloud)).positions).toEqual(
      POINTS.flatMap(([x, y, z]) => [x, y, expect.closeTo(z * scale, 9)]),
    );
    if (typeof crs === 'string')
      expect([undefined, 'metre']).toContain(describeWkt(withoutHeights(crs)).heightUnit);
  });

  it.each<[string, Crs, RegExp]>([
    ['the other foot', { 3072: 2992, 4096: 6360 }, /^$/],
    ['a factor left at 1', `PROJCS["p",UNIT["ftUS",0.3048006096],${vertical('"US survey foot",1.0')}]`, /^$/],
    ['x and y in no stated unit', { 4099: 9002 }, /not stated. Heights are left as they are/],
    ['a unit that is not known', utm(-93, `,${vertical('"cubit",0.4572')}`), /"cubit".*left as they are/],
  ])('are left alone: %s', async (_, crs, warning) => {
    const cloud = await openCloud(tile(crs), readOptions);
    expect((await contentsOf(cloud)).positions).toEqual(POINTS.flat());
    expect([cloud.info.heightUnit, cloud.info.converted]).toEqual([undefined, undefined]);
    expect(cloud.info.warnings.join()).toMatch(warning);
  });

  it.each<DistanceOptions>([
    { resolution: 12 },
    { resolution: 12, update: 'exact' },
    { voxelSize: 2, bounds: { min: [990, 1990, 210], max: [1030, 2030, 226] } },
  ])('give the field of the converted points, which records it: %j', async (options) => {
    const positions = Float64Array.from(POINTS.flatMap(([x, y, z]) => [x, y, z * US_FOOT]));
    const expected = await solve(cpuEngine, { positions }, options);
    const { field, grid, values } = await solveTile(tile(COMPOUND), options);
    expect([grid, values]).toEqual([expected.grid, expected.values]);
    expect(estimateField((await openCloud(tile(COMPOUND), readOptions)).info, options).grid).toEqual(grid);
    expect(georeferenceOf(field.header)).toEqual({
      crs: utm(-93),
      unit: 'metre',
      sourceHeightUnit: 'US survey foot',
    });
    expect(georeferenceTexts(field.header)).toContainEqual(['source_height_unit', 'US survey foot']);
  });

  it('start an exact job again whose checkpoint has them unconverted', async () => {
    const options = { resolution: 12, update: 'exact' } as const;
    const checkpoints = new MemoryCheckpoints();
    await solveTile(tile(utm(-93)), options, { checkpoints });
    const resumed = await solveTile(tile(COMPOUND), options, { checkpoints });
    expect(resumed.values).toEqual((await solveTile(tile(COMPOUND), options)).values);
  });

  it('are converted in the preview and in the crop', async () => {
    const points = Array.from({ length: 400 }, (_, i): Vec3 => [i % 20, Math.floor(i / 20), 1000 + (i % 7)]);
    const heights: number[] = [];
    const { info } = await openCloud(tile(COMPOUND, '', [...points, [5, 5, 9000]]), {
      ...readOptions,
      onPreview: (batch) => heights.push(batch()!.positions[2]),
    });
    expect(heights).toEqual([1000 * US_FOOT]);
    expect(info.crop!.min[2]).toBeLessThanOrEqual(1000 * US_FOOT);
    expect(info.crop!.max[2]).toBeLessThan(330);
  });

  it('are converted beside degrees', async () => {
    const crs = `GEOGCRS["g",${DATUM2},CS[ellipsoidal,3],AXIS["lon",east,${DEGREE}],AXIS["lat",north,${DEGREE}],${FEET_UP}]`;
    const { field } = await solveTile(tile(crs, '', [[-93, 45, 800]]), { voxelSize: 1, padding: 2 });
    expect(field.header.extent.min[2]).toBeCloseTo(800 * US_FOOT, 9);
    expect(field.header.sourceHeightUnit).toBe('US survey foot');
  });
});

it('takes a user-defined unit from its size', async () => {
  const records = [
    { ...geoKeysRecord({}), data: words([1, 1, 0, 2, 3076, 0, 1, 32767, 3077, 34736, 1, 1]) },
    { user: 'LASF_Projection', id: 34736, data: new Uint8Array(Float64Array.of(5, 0.3048).buffer) },
  ];
  expect((await readBytes(lasFile({ points: POINTS, records }))).unit).toBe('foot');
});

it.each<[Crs, string]>([
  [{ 1024: 3, 2048: 4978 }, 'EPSG:4978'],
  ['GEOCCS["g",UNIT["metre",1]]', 'GEOCCS'],
  [`GEODCRS["g",${DATUM2},CS[Cartesian,3],LENGTHUNIT["metre",1]]`, 'GEODCRS'],
])('keeps a geocentric CRS, and says that z is not up: %j', async (crs, kept) => {
  expect((await openCloud(tile(crs), readOptions)).info).toMatchObject({
    crs: expect.stringContaining(kept),
    unit: 'metre',
    warnings: [expect.stringMatching(/z is not up/)],
  });
});

describe('two tiles', () => {
  const join = (a: Crs, b: Crs) => openCloud([tile(a, 'a.las'), tile(b, 'b.las')], readOptions);

  it.each<[string, Crs, Crs]>([
    ['keys and WKT', { 3072: 26915 }, utm(-93, ',AUTHORITY["EPSG","26915"]')],
    ['keys and WKT without a code', { 3072: 26915 }, utm(-93)],
    ['WKT 1 and WKT 2', utm(-93), utm2()],
    ['with and without heights', utm2(), `COMPD_CS["c",${utm(-93)},${vertical('"metre",1')}]`],
    ['codes for two orders of axes', { 3072: 25832 }, { 3072: 3044 }],
    ['one datum of heights', { 3072: 26915, 4096: 6360 }, { 3072: 26915, 4096: 5703, 4099: 9003 }],
  ])('in one system are joined with no word on it: %s', async (_, a, b) => {
    const { points, warnings } = (await join(a, b)).info;
    expect([points, warnings.filter((warning) => !/converts heights/.test(warning))]).toEqual([6, []]);
  });

  it.each<[Crs, Crs, RegExp]>([
    [{ 3072: 26915 }, { 3072: 26916 }, /EPSG:26915 and EPSG:26916/],
    [{ 3072: 26915, 3076: 9001 }, { 3072: 2263 }, /EPSG:26915 and EPSG:2263/],
    [{ 3072: 26915 }, utm2(',ID["EPSG",26916]'), /EPSG:26915 and EPSG:26916/],
    [{ 3072: 26915 }, utm(-87), /EPSG:26915 and "UTM -87"/],
    [utm(-93), utm(-87), /"UTM -93" and "UTM -87"/],
    [{ 3072: 26915, 4096: 5703 }, { 3072: 26915, 4096: 3855 }, /heights, EPSG:5703 and EPSG:3855/],
    [{ 3072: 26915, 4096: 5703 }, { 3072: 26915, 4096: 6357 }, /heights, EPSG:5703 and EPSG:6357/],
    [{ 3072: 26915 }, COMPOUND, /same units \(metre; metre, z in US survey foot\)/],
  ])('in different systems are refused by name: %#', async (a, b, message) => {
    await expect(join(a, b)).rejects.toMatchObject({
      code: 'ambiguous-input',
      message: expect.stringMatching(new RegExp(`^"a.las" and "b.las".*${message.source}`)),
    });
  });

  it.each<[Crs, Crs]>([
    ['LOCAL_CS["north site"]', 'LOCAL_CS["south site"]'],
    [{ 3072: 26915 }, utm(-93, '', NAD83.replace('1983', '1983_2011'))],
  ])('whose systems cannot be told apart are joined with a warning: %#', async (a, b) => {
    expect((await join(a, b)).info.warnings).toEqual([expect.stringMatching(/check that they line up/)]);
  });
});

it.each<[string, Vec3, Vec3, boolean]>([
  ['a flat sea bed', [4.41, 52.21, -9], [0.05, 0.03, 5], true],
  ['a level sheet', [-93.2, 44.95, 0], [0.01, 0.01, 0], true],
  ['a whole degree of plain', [5, 52, 0], [1, 1, 40], true],
  ['a room', [10, 20, 1], [3, 2, 2.5], false],
  ['a figurine', [0.5, 0.2, 0], [0.002, 0.002, 0.05], false],
  ['a stone on a map', [431200, 5412800, 212], [0.05, 0.03, 0.05], false],
])('%s may be in degrees: %j %j %s', async (_, corner, sides, isInDoubt) => {
  const rows = Array.from({ length: 20 }, (_, i) =>
    corner
      .map((low, axis) => (low + (sides[axis] * ((i * [7, 11, 13][axis]) % 20)) / 19.5).toFixed(6))
      .join(' '),
  );
  const { warnings } = await readBytes(rows.join('\n'));
  expect(warnings).toEqual(
    isInDoubt ? [expect.stringMatching(/may be longitude and latitude in degrees/)] : [],
  );
});
