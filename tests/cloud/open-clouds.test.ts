import { describe, expect, it } from 'vitest';
import type { Columns } from '../../src/core/cloud.ts';
import { checkColumns } from '../../src/core/job/check-spec.ts';
import { project } from '../../src/core/grid/local-frame.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { bumpyShell, scattered, seededRandom, UTM } from '../support/clouds.ts';
import { contentsOf, readOptions } from '../support/files.ts';
import { solve } from '../support/solve.ts';

const file = (text: string, name = '') =>
  ({ type: 'file', bytes: bytesSource(new TextEncoder().encode(text), name) }) as const;
const rows = (positions: ArrayLike<number>) =>
  Array.from({ length: positions.length / 3 }, (_, i) =>
    [0, 1, 2].map((axis) => positions[3 * i + axis]).join(','),
  ).join('\n');
const open = (text: string, columns?: Columns) => openCloud([file(text)], { ...readOptions, columns });
const saying = (words: RegExp) => expect.arrayContaining([expect.stringMatching(words)]);

describe('named columns', () => {
  const table =
    'Survey of pier 4\nNr;Länge;Breite;Tiefe;R;G;B\n1;1,5;2,5;3,5;10;20;30\n2;4,5;5,5;6,5;30;40;50\n';

  it.each([
    { x: 'breite', y: 'LÄNGE', z: 'Tiefe', red: 'r', green: 'g', blue: 'b' },
    { x: 3, y: 2, z: 4, red: 5, green: 6, blue: 7 },
    { x: 'Breite', y: 2, z: 4, red: 5, green: 'G', blue: 7 },
  ])('are read as %j', async (columns) => {
    expect((await open(table, columns)).info).toMatchObject({
      min: [2.5, 1.5, 3.5],
      max: [5.5, 4.5, 6.5],
      meanColor: [20, 30, 40],
      warnings: [],
    });
  });

  it("settle a surveyor's list that is ambiguous without them", async () => {
    const list = 'P1,6671210.8,412305.2,14.5,BM\nP2,6671211.8,412306.2,15.5,TREE\n';
    await expect(open(list)).rejects.toMatchObject({
      code: 'ambiguous-input',
      message: expect.stringContaining('`columns`'),
    });
    expect((await open(list, { x: 3, y: 2, z: 4 })).info).toMatchObject({
      points: 2,
      min: [412305.2, 6671210.8, 14.5],
    });
  });

  it.each([
    { x: 'Ost', y: 2, z: 4 },
    { x: 8, y: 2, z: 4 },
  ])('that the file lacks are refused with its own: %j', async (columns) => {
    await expect(open(table, columns)).rejects.toMatchObject({
      code: 'invalid-argument',
      message: expect.stringContaining('"Länge"'),
    });
  });

  it.each([
    { x: 1, y: 2 },
    { x: 0, y: 1, z: 2 },
    { x: 1, y: 1, z: 2 },
    { x: 1, y: 2, z: 3, red: 4 },
    { x: 1, y: 2, h: 3 },
    'xyz',
  ])('%j are refused at once', (columns) => {
    expect(() => checkColumns(columns, 'columns')).toThrow(/`columns/);
  });
});

describe('a cloud in degrees', () => {
  const random = seededRandom(5);
  const lonLat = Array.from({ length: 50 }, () => [
    121.5 + 0.004 * random(),
    31.2 + 0.003 * random(),
    30 * random(),
  ]);

  it('is projected as the straight line between two places on the ellipsoid measures it', () => {
    const onEllipsoid = ([lon, lat]: number[]) => {
      const [sin, cos, turn] = [
        Math.sin((lat * Math.PI) / 180),
        Math.cos((lat * Math.PI) / 180),
        (lon * Math.PI) / 180,
      ];
      const [a, b] = [6378137, 6356752.314245];
      const scale = 1 / Math.hypot(a * cos, b * sin);
      return [
        a * a * scale * cos * Math.cos(turn),
        a * a * scale * cos * Math.sin(turn),
        b * b * scale * sin,
      ];
    };
    for (const latitude of [-70, 0, 31.2, 60.17]) {
      const ends = [
        [24.95, latitude - 0.004, 0],
        [24.96, latitude + 0.007, 0],
      ];
      const local = Float64Array.from(ends.flat());
      project(local, { longitude: 24.953, latitude });
      const chord = Math.hypot(
        ...onEllipsoid(ends[0]).map((value, axis) => value - onEllipsoid(ends[1])[axis]),
      );
      expect(Math.hypot(local[3] - local[0], local[4] - local[1])).toBeCloseTo(chord, 3);
      expect([...local].map(Math.sign)).toEqual([-1, -1, 0, 1, 1, 0]);
    }
  });

  it.each([
    ['a header that says so', `lon,lat,alt\n${rows(lonLat.flat())}`],
    ['no header', rows(lonLat.flat())],
    ['the latitude first', rows(lonLat.flatMap(([lon, lat, height]) => [lat, lon, height]))],
  ])('with %s is solved in local metres, and says so', async (_, text) => {
    const cloud = await open(text);
    const { local, warnings } = cloud.info;
    const { positions } = await contentsOf(cloud);
    expect(warnings).toEqual(saying(/degrees.*projected to local metres/));
    expect(local?.frame.longitude).toBeCloseTo(121.502, 3);
    expect(local!.max[0] - local!.min[0]).toBeGreaterThan(340);
    expect(positions.every((value, at) => value >= local!.min[at % 3] && value <= local!.max[at % 3])).toBe(
      true,
    );

    const { field } = await solve(
      cpuEngine,
      scattered(1, [1, 1, 1]),
      { resolution: 32 },
      { points: () => [file(text)] },
    );
    expect(field.header).toMatchObject({
      frame: local?.frame,
      unit: 'metre',
      crs: expect.stringContaining('+proj=ortho'),
    });
    expect(field.header.grid.size[0]).toBe(32);
  });

  it('is not suspected in an ordinary small cloud, or in a mast at the origin', async () => {
    for (const cloud of [bumpyShell(100, [20, 30, 0]), scattered(100, [0.1, 0.1, 40])]) {
      expect((await open(rows(cloud.positions))).info).toMatchObject({ warnings: [] });
    }
  });
});

describe('stray points', () => {
  it.each([50, 30_000])('among %d give a warning, and a crop that holds all the others', async (count) => {
    const { positions } = bumpyShell(count, UTM);
    const { crop, warnings } = (await open(`${rows(positions)}\n0,0,0`)).info;
    expect(warnings).toEqual(saying(/stray/));
    expect(positions.every((value, at) => value >= crop!.min[at % 3] && value <= crop!.max[at % 3])).toBe(
      true,
    );
    expect(crop!.max[0] - crop!.min[0]).toBeLessThan(13);
  });

  it('are not seen in two clusters of like size', async () => {
    const text = [bumpyShell(300), bumpyShell(100, [900, 0, 0])]
      .map(({ positions }) => rows(positions))
      .join('\n');
    expect((await open(text)).info.crop).toBeUndefined();
  });
});

describe('several files', () => {
  it('make one cloud', async () => {
    const inputs = [
      file('0 0 0 10 20 30\n2 2 2 30 40 50', 'a.xyz'),
      file('x (m),y (m),z (m)\n7,-5,1\nbad,1,1\n', 'b.csv'),
    ];
    const cloud = await openCloud(inputs, readOptions);
    expect(cloud.info).toMatchObject({
      format: 'xyz+csv',
      points: 3,
      min: [0, -5, 0],
      max: [7, 2, 2],
      meanColor: [20, 30, 40],
      unit: 'metre',
    });
    expect(cloud.info.centroid).toEqual([3, -1, 1].map((value) => expect.closeTo(value, 12)));
    expect(cloud.info.warnings).toEqual(saying(/^"b.csv": Left out 1 line/));
    expect([...(await contentsOf(cloud)).positions]).toEqual([0, 0, 0, 2, 2, 2, 7, -5, 1]);
  });

  it.each([
    ['empty-input', '', /^"b.csv": /],
    ['ambiguous-input', 'x (ft),y (ft),z (ft)\n1,2,3', /"a.csv" and "b.csv" are not in the same units/],
    ['ambiguous-input', 'lon,lat,alt\n1,2,3', /not in the same units/],
  ])('are refused with %s, naming the file', async (code, text, message) => {
    const inputs = [file('x (m),y (m),z (m)\n1,2,3', 'a.csv'), file(text, 'b.csv')];
    await expect(openCloud(inputs, readOptions)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});
