import { describe, expect, it } from 'vitest';
import { inspectPoints, inspectQuickly } from '../../src/cloud/inspect.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { copcFile } from '../support/files-copc.ts';
import { cartesian, e57File } from '../support/files-e57.ts';
import { lasFile } from '../support/files-las.ts';
import { lazFile } from '../support/files-laz.ts';
import { contentsOf, readOptions } from '../support/files.ts';
import { memoryScanStore, solveFiles, solvePoints, tile, watchedFile } from '../support/scan-files.ts';
import { openPool } from '../support/threads.ts';

const large = tile(300_000);

describe('a header', () => {
  it.each([{}, { band: 100 }, { update: 'godunov' }] as const)(
    'that is right spares a pass, with %o',
    async (rest) => {
      const [file, options] = [watchedFile(lasFile(large)), { resolution: 24, ...rest }];
      const { grid, values } = await solveFiles([file], options);
      expect(file.bytesRead / file.size).toBeLessThan(1.2);
      expect({ grid, values }).toEqual(
        await solvePoints(large.points, options).then(({ grid, values }) => ({ grid, values })),
      );
    },
  );

  it.each([
    ['too large', [5000, -100, 1000, 0, 200, 0]],
    ['too small', [500, 0, 500, 0, 200, 0]],
    ['elsewhere', [9000, 8000, 1000, 0, 200, 0]],
    ['empty', []],
  ])('whose box is %s changes nothing', async (_, bounds) => {
    const { points } = tile(3000);
    const found = await solveFiles([watchedFile(lasFile({ points, bounds }))], { resolution: 24 });
    const expected = await solvePoints(points, { resolution: 24 });
    expect(found.grid).toEqual(expected.grid);
    expect(found.values).toEqual(expected.values);
  });

  it('answers a quick inspection, which says so', async () => {
    const file = watchedFile(lasFile(large));
    const info = await inspectQuickly([file.input], readOptions);
    expect(info).toMatchObject({
      points: 300_000,
      min: [0, 0, 0],
      max: [1000, 1000, 200],
      estimated: 'header',
    });
    expect(file.bytesRead / file.size).toBeLessThan(0.7);
    const small = watchedFile(lasFile({ ...tile(100), bounds: [] }));
    expect(await inspectQuickly([small.input], readOptions)).toEqual(
      await inspectPoints([small.input], readOptions),
    );
  });
});

describe('a job on a part', () => {
  const box = { min: [4100, 100, 0], max: [4900, 900, 200] } as const;

  it.each([
    [{ bounds: box }, [false, false, true, false]],
    [{ region: box, band: 300 }, [false, false, true, false]],
    [{ region: box, band: 1500 }, [false, true, true, true]],
    [{ region: box }, [true, true, true, true]],
  ])('of a surveyed scan, with %j, reads only the files that matter', async (part, wanted) => {
    const tiles = [0, 2000, 4000, 6000].map((x) => tile(500, x));
    const [files, scanStore] = [tiles.map((each) => watchedFile(lasFile(each))), memoryScanStore()];
    await solveFiles(files, { resolution: 16 }, { scanStore });
    for (const file of files) file.bytesRead = 0;
    const options = { resolution: 24, ...(part as object) };
    const found = await solveFiles(files, options, { scanStore });
    expect(files.map(({ bytesRead }) => bytesRead > 0)).toEqual(wanted);
    const expected = await solvePoints(
      tiles.flatMap(({ points }) => points),
      options,
    );
    expect(found.values).toEqual(expected.values);
    expect(found.warnings).toEqual(expected.warnings);
  });

  it('of a COPC file needs no survey, and does not stand in for one', async () => {
    const { bytes, points, offsets } = copcFile();
    const [scanStore, bounds] = [memoryScanStore(), { min: [0, 0, 0], max: [200, 200, 200] }];
    const options = { resolution: 16, bounds } as object;
    const file = watchedFile(bytes);
    const found = await solveFiles([file], options, { scanStore });
    expect(found.values).toEqual((await solvePoints(points, options)).values);
    expect((await inspectPoints([file.input], { ...readOptions, store: scanStore })).points).toBe(512);
    // A point far from the box, were it decoded, would now lie in it.
    bytes.fill(0, offsets[511], offsets[511] + 12);
    expect((await solveFiles([watchedFile(bytes)], options)).values).toEqual(found.values);
  });
});

describe('classes', () => {
  const { points, bounds } = tile(900);
  const classes = points.map(([x]) => (x < 300 ? 2 : x < 700 ? 5 : 6));
  const count = (id: number) => classes.filter((each) => each === id).length;

  it.each([
    [0, { classes: [2, 5] }, [2, 5]],
    [6, { withoutClasses: [5, 9] }, [2, 6]],
    [7, { classes: [5, 6], withoutClasses: [6] }, [5]],
  ])('of point format %i are counted, and %j keeps its own', async (format, filter, kept) => {
    const file = watchedFile(lasFile({ points, bounds, classes, format }));
    const wanted = points.filter((_, i) => kept.includes(classes[i]));
    expect(await inspectPoints([file.input], { ...readOptions, ...filter })).toMatchObject({
      points: wanted.length,
      classes: { 2: count(2), 5: count(5), 6: count(6) },
    });
    const found = await solveFiles([file], { resolution: 20, ...filter });
    const expected = await solvePoints(wanted, { resolution: 20 });
    expect(found.grid).toEqual(expected.grid);
    expect(found.values).toEqual(expected.values);
  });

  it('are refused as a filter that keeps nothing, or has nothing to go by', async () => {
    await expect(
      solveFiles([watchedFile(lasFile({ points, bounds, classes }))], { classes: [9] }),
    ).rejects.toMatchObject({ code: 'empty-input', message: expect.stringContaining('2, 5, 6') });
    await expect(
      solveFiles([watchedFile(Buffer.from('1 2 3\n4 5 7\n'))], { withoutClasses: [5] }),
    ).rejects.toMatchObject({ code: 'invalid-argument' });
  });
});

it('is decoded by helpers in the order of its files, with bad lines counted across blocks', async () => {
  const [few, some] = [tile(600, 5).points, large.points.slice(0, 200_000)];
  const lines = some.map((point, i) => (i % 50_000 === 300 ? `oops\n` : '') + point.join(' '));
  const ply = `ply\nformat binary_little_endian 1.0\nelement vertex 600\n${['x', 'y', 'z'].map((axis) => `property float ${axis}\n`).join('')}end_header\n`;
  const inputs = [
    lasFile({ points: some }),
    lazFile({ points: few, chunkPoints: 2 }),
    Buffer.from(lines.join('\n')),
    Buffer.concat([Buffer.from(ply), new Uint8Array(Float32Array.from(few.flat()).buffer)]),
    e57File([0, 1].map(() => ({ records: 600, columns: cartesian(...few) }))),
  ].map((bytes) => watchedFile(bytes).input);
  const { pool, seen } = await openPool(3);
  const { positions, warnings } = await contentsOf(
    await openCloud(inputs, { ...readOptions, threads: pool }, 0),
  );
  const expected = [some, few, some, few, few, few].flat(2);
  expect(positions.length).toBe(expected.length);
  expect(positions.findIndex((value, i) => value !== expected[i])).toBe(-1);
  expect(warnings.join()).toMatch(/4 lines/);
  expect(Object.values(seen.tasks).reduce((a, b) => a + b, 0)).toBeGreaterThan(10);
});
