import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import { geoKeysRecord, lasFile, wktRecord, type LasSpec } from '../support/files-las.ts';
import { lazFile } from '../support/files-laz.ts';
import { readBytes, refusalOf } from '../support/files.ts';

const points: Vec3[] = [
  [1, -2, 3],
  [400, 500, -600],
  [7, 8, 9],
];
const colors: Vec3[] = [
  [255, 0, 10],
  [1, 2, 3],
  [40, 50, 60],
];
const COLORED = [2, 3, 5, 7, 8, 10];

describe('LAS', () => {
  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10])(
    'point format %i, with undescribed extra bytes',
    async (format) => {
      expect(await readBytes(lasFile({ points, colors, format, extraBytes: 4 }))).toMatchObject({
        format: 'las',
        positions: points.flat(),
        colors: COLORED.includes(format) ? colors.flat() : [],
        warnings: [],
      });
    },
  );

  test.each([0, 1, 2, 3, 4])('version 1.%i, with bounds from the points', async (minor) => {
    expect(await readBytes(lasFile({ points, minor, bounds: [9, 9, 9, 9, 9, 9] }))).toMatchObject({
      min: [1, -2, -600],
      max: [400, 500, 9],
      centroid: [136, expect.closeTo(506 / 3, 10), -196],
    });
  });

  test('ignores a description of more extra bytes than a record has', async () => {
    const records = [{ user: 'LASF_Spec', id: 4, data: Buffer.alloc(192 * 3, 10) }];
    expect((await readBytes(lasFile({ points, format: 6, records }))).positions).toEqual(points.flat());
  });

  test('keeps millimetres at UTM coordinates', async () => {
    const cloud = await readBytes(
      lasFile({ points, scale: [1e-3, 1e-3, 1e-3], offset: [412305, 6671210, 0] }),
    );
    expect(cloud.positions[1]).toBeCloseTo(6671209.998, 8);
  });

  test('decides the colour depth once, even if only the last of many batches is bright', async () => {
    const many = Array<Vec3>(200_000).fill([1, 1, 1]);
    const dark = many.map((): Vec3 => [200, 200, 200]).with(-1, [65535, 0x8000, 0x0101]);
    const cloud = await readBytes(lasFile({ points: many, colors: dark, format: 2 }));
    expect([...cloud.colors.slice(0, 3), ...cloud.colors.slice(-3)]).toEqual([0, 0, 0, 255, 128, 1]);
  });

  test('colours that are all zero are no colours', async () => {
    expect(await readBytes(lasFile({ points, format: 3 }))).toMatchObject({ hasColor: false, colors: [] });
  });

  test('a cut-off file loads its whole records with a warning', async () => {
    expect(await readBytes(lasFile({ points }).subarray(0, -1))).toMatchObject({
      positions: points.slice(0, 2).flat(),
      warnings: [expect.stringMatching(/promises 3 points.*2 whole records/)],
    });
  });

  test('a false count never turns an extended record into points', async () => {
    const file = lasFile({ points, format: 6, count: 5, extendedRecords: [wktRecord('LOCAL_CS["site"]')] });
    expect((await readBytes(file)).positions).toEqual(points.flat());
  });

  test('LAS 1.5 has the count and the extended records of 1.4', async () => {
    const spec = { points, format: 6, minor: 5, extendedRecords: [wktRecord('LOCAL_CS["site"]')] };
    for (const file of [lasFile(spec), lazFile(spec)])
      expect(await readBytes(file)).toMatchObject({
        positions: points.flat(),
        crs: 'LOCAL_CS["site"]',
        warnings: [],
      });
  });

  test('warns of records that the count leaves out', async () => {
    expect((await readBytes(lasFile({ points, count: 1 }))).warnings[0]).toMatch(/room for 3 points/);
  });

  test.each<[string, Uint8Array, RegExp]>([
    ['no points', lasFile({ points: [] }), /^empty-input/],
    ['half a header', lasFile({ points }).subarray(0, 100), /^corrupt-file.*cut off/],
    ['only a header', lasFile({ points }).subarray(0, 227), /^corrupt-file.*cut off/],
    ['an absurd count', lasFile({ points, format: 6, count: 1e15 }), /^input-too-large/],
    ['a zero scale', lasFile({ points, scale: [1, 0, 1] }), /^corrupt-file.*scale/],
    ['short records', lasFile({ points }).fill(3, 104, 105), /^corrupt-file.*34 bytes/],
    ['an unknown point format', lasFile({ points }).fill(11, 104, 105), /^unsupported-format/],
    ['an unknown version', lasFile({ points, minor: 9 }), /^unsupported-format/],
  ])('refuses %s', async (_, file, refusal) => {
    expect(await refusalOf(file)).toMatch(refusal);
  });
});

describe('CRS and unit', () => {
  const base = 'GEOGCS["NAD83",UNIT["degree",0.0174532925199433]]';
  const feet = `PROJCS["a [b]",${base},UNIT["Foot_US",0.3048006096012192]]`;
  const wkt2 =
    'PROJCRS["p",BASEGEOGCRS["g",DATUM["d",ELLIPSOID["e",1,2,LENGTHUNIT["metre",1]]]],\n' +
    'CS[Cartesian,2],AXIS["x",east,LENGTHUNIT["foot",0.3048]]]';
  const compound = `COMPD_CS["c",${feet},VERT_CS["v",UNIT["metre",1]]]`;

  test.each<[string, Partial<LasSpec>, string | undefined, string | undefined, RegExp]>([
    [
      'GeoTIFF keys',
      { records: [geoKeysRecord({ 1024: 1, 3072: 25832, 3076: 9001 })] },
      'EPSG:25832',
      'metre',
      /^$/,
    ],
    [
      'a custom projection',
      { records: [geoKeysRecord({ 1024: 1, 2048: 4269, 3072: 32767, 3076: 9002 })] },
      undefined,
      'foot',
      /^$/,
    ],
    ['WKT after the points', { extendedRecords: [wktRecord(feet)] }, feet, 'US survey foot', /^$/],
    ['WKT 2', { records: [wktRecord(wkt2)] }, wkt2, 'foot', /^$/],
    [
      'heights in another unit',
      { records: [wktRecord(compound)] },
      compound,
      'US survey foot',
      /z is the metre/,
    ],
    [
      'degrees',
      { points: [[-93, 45, 300]], records: [geoKeysRecord({ 1024: 2, 2048: 4326 })] },
      'EPSG:4326',
      undefined,
      /projected to local metres/,
    ],
    ['degrees that are none', { records: [wktRecord(base)] }, undefined, undefined, /are not degrees/],
    ['an empty WKT record', { records: [wktRecord("''")] }, undefined, undefined, /^$/],
  ])('%s', async (_, spec, crs, unit, warning) => {
    const cloud = await readBytes(lasFile({ points, format: 6, ...spec }));
    expect([cloud.crs, cloud.unit]).toEqual([crs, unit]);
    expect(cloud.warnings.join()).toMatch(warning);
  });
});

describe('LAZ', () => {
  test.each([0, 1, 2, 3, 6, 7, 8, 9, 10])('point format %i', async (format) => {
    for (const extraBytes of [0, 3])
      expect(await readBytes(lazFile({ points, colors, format, extraBytes }))).toMatchObject({
        format: 'laz',
        positions: points.flat(),
        colors: COLORED.includes(format) ? colors.flat() : [],
        warnings: [],
      });
  });

  test('leaves no handler on the process', async () => {
    const count = () =>
      process.listenerCount('uncaughtException') + process.listenerCount('unhandledRejection');
    const before = count();
    await readBytes(lazFile({ points }));
    expect(count()).toBe(before);
  });

  test('a chunk size of 0 means that the table gives each size', async () => {
    const file = lazFile({ points, format: 7, variableChunks: true, variableMark: 0 });
    expect(await readBytes(file)).toMatchObject({ positions: points.flat(), warnings: [] });
  });

  test('COPC is told by its record', async () => {
    const records = [{ user: 'copc', id: 1, data: Buffer.alloc(160) }];
    const cloud = await readBytes(lazFile({ points, format: 7, variableChunks: true, records }));
    expect(cloud).toMatchObject({ format: 'copc', positions: points.flat() });
  });

  test('any points survive any chunking', async () => {
    const coordinate = fc.integer({ min: -(2 ** 29), max: 2 ** 29 });
    const spec = fc.record({
      points: fc.array(fc.tuple(coordinate, coordinate, coordinate), {
        minLength: 1,
        maxLength: 300,
        size: 'max',
      }),
      chunkPoints: fc.integer({ min: 1, max: 4 }),
      variableChunks: fc.boolean(),
      streamed: fc.boolean(),
    });
    const survives = fc.asyncProperty(spec, async (laz) => {
      expect((await readBytes(lazFile(laz))).positions).toEqual(laz.points.flat());
    });
    await fc.assert(survives, { seed: 1, numRuns: 20 });
  });

  test('warns of points outside the bounds, but not by a rounding step', async () => {
    const warningsWith = async (maxX: number) =>
      (await readBytes(lazFile({ points, bounds: [maxX, 1, 500, -2, 9, -600] }))).warnings;
    expect(await warningsWith(399)).toEqual([]);
    expect(await warningsWith(7)).toEqual([expect.stringMatching(/damaged/)]);
  });

  test.each<[string, Uint8Array, RegExp]>([
    ['waveform format 4', lazFile({ points, format: 4 }), /^unsupported-format.*laszip -i/],
    ['waveform format 5', lazFile({ points, format: 5 }), /^unsupported-format.*laszip -i/],
    ['the oldest compressor', lazFile({ points, compressor: 1 }), /^unsupported-format.*compressor 1/],
    ['version 1 items', lazFile({ points, itemVersion: 1 }), /^unsupported-format.*version 1/],
    ['version 4 items', lazFile({ points, format: 7, itemVersion: 4 }), /^unsupported-format.*version 4/],
    ['a cut-off file', lazFile({ points }).subarray(0, -30), /^corrupt-file.*cut off/],
    ['too high a count', lazFile({ points, count: 4e9 }), /^corrupt-file.*contradict/],
    ['too low a count', lazFile({ points, count: 1 }), /^corrupt-file.*contradict/],
    ['no LASzip record', lasFile({ points }).fill(0x80, 104, 105), /^corrupt-file.*LASzip record/],
  ])('refuses %s', async (_, file, refusal) => {
    expect(await refusalOf(file)).toMatch(refusal);
  });
});
