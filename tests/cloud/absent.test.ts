import { describe, expect, it } from 'vitest';
import type { PointInput } from '../../src/core/cloud.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import { receivePoints } from '../../src/cloud/receive-points.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { cartesian, e57File } from '../support/files-e57.ts';
import { lasFile } from '../support/files-las.ts';
import { lazFile } from '../support/files-laz.ts';
import { contentsOf, readBytes, readOptions } from '../support/files.ts';
import { solveFiles, solvePoints, watchedFile } from '../support/scan-files.ts';

const ZERO: Vec3 = [0, 0, 0];
const [A, B, C]: Vec3[] = [
  [5, 7, 2],
  [9, 3, 4],
  [6, 8, 1],
];
const text = (points: number[][]) => points.map((point) => point.join(' ')).join('\n');

async function read(input: Uint8Array | PointInput, options = {}, cacheBytes?: number) {
  const file = input instanceof Uint8Array ? watchedFile(input).input : input;
  return contentsOf(await openCloud(file, { ...readOptions, ...options }, cacheBytes));
}

describe('withheld points', () => {
  it.each([
    ['LAS 1.2', lasFile, 1],
    ['LAS 1.4', lasFile, 7],
    ['LAZ 1.2', lazFile, 0],
    ['LAZ 1.4', lazFile, 6],
  ])('of %s are left out, unless every point is wanted', async (_, build, format) => {
    const file = build({ points: [A, [50, 50, 900], B], classes: [2, 7, 2], withheld: [1], format });
    const { positions, warnings, classes } = await read(file);
    expect([positions, classes]).toEqual([[...A, ...B], { 2: 2 }]);
    expect(warnings).toEqual([expect.stringContaining('Left out 1 withheld point')]);
    expect(await read(file, { everyPoint: true })).toMatchObject({ points: 3, classes: { 2: 2, 7: 1 } });
  });

  it('are no obstacles, though the header counts them', async () => {
    const file = lasFile({ points: [A, [7, 5, 3], B, C], withheld: [1], bounds: [9, 5, 8, 3, 4, 1] });
    const { values } = await solveFiles([watchedFile(file)], { resolution: 12 });
    expect(values).toEqual((await solvePoints([A, B, C], { resolution: 12 })).values);
  });
});

it('warns of the noise classes that no filter leaves out', async () => {
  const file = lasFile({ points: [A, B, C], classes: [2, 7, 18], format: 6 });
  expect((await read(file)).warnings).toEqual([expect.stringMatching(/2 points.*7 and 18/)]);
  expect((await read(file, { withoutClasses: [7, 18] })).warnings).toEqual([]);
});

describe('points at the scanner', () => {
  it('are missing returns, before any pose', async () => {
    const xml =
      '<pose type="Structure"><translation type="Structure"><x type="Float">100</x></translation></pose>';
    const file = e57File([{ records: 4, columns: cartesian(ZERO, A, ZERO, [-100, 0, 0]), xml }]);
    expect(await read(file)).toMatchObject({
      positions: [105, 7, 2, 0, 0, 0],
      warnings: [expect.stringContaining('2 missing returns')],
    });
    expect((await read(file, { everyPoint: true })).points).toBe(4);
  });

  it.each([0, undefined])('are counted over all chunks, with a cache of %s', async (cacheBytes) => {
    expect(await read(lazFile({ points: [ZERO, A, B, ZERO] }), {}, cacheBytes)).toMatchObject({
      positions: [...A, ...B],
      warnings: [expect.stringContaining('2 missing returns')],
    });
    expect(await read(lazFile({ points: [A, ZERO, B], classes: [1, 6, 1] }), {}, cacheBytes)).toMatchObject({
      positions: [...A, ...B, ...ZERO],
      min: ZERO,
      classes: { 1: 2, 6: 1 },
      warnings: [],
    });
  });

  it('leave one true point to a job that reads in one pass', async () => {
    const file = lazFile({ points: [A, ZERO, B], bounds: [9, 0, 7, 0, 4, 0] });
    const options = { resolution: 12, band: 3 };
    const { values } = await solveFiles([watchedFile(file)], options);
    expect(values).toEqual((await solvePoints([A, ZERO, B], options)).values);
  });

  it('stay in arrays, as do no-data heights', async () => {
    const positions = [...ZERO, ...A, ...ZERO, 1, 1, -9999];
    expect(await read(receivePoints({ positions: Float64Array.from(positions) }))).toMatchObject({
      positions,
    });
  });
});

describe('a no-data height', () => {
  it.each(['-9999', '-9999.000', '-32768', '-3.4028234663852886e+38', '-3.40282e+38', '1.70141e+38', '-999'])(
    'of %s is left out',
    async (marker) => {
      const { positions, warnings } = await readBytes(`x y z\n${text([A, B])}\n1 1 ${marker}\n2 1 ${marker}`);
      expect(positions).toEqual([...A, ...B]);
      expect(warnings).toEqual([expect.stringContaining('2 points with the no-data height')]);
    },
  );

  it('is a true height among its like', async () => {
    const points = [-10_040, -9999, -9999, -9950].map((z, i) => [100 * i, 50, z]);
    expect(await readBytes(`x y z\n${text(points)}`)).toMatchObject({ points: 4, warnings: [] });
  });
});
