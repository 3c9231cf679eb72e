import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { PointInput } from '../../src/core/cloud.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import { blobSource, bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { lasFile } from '../support/files-las.ts';
import { lazFile } from '../support/files-laz.ts';
import { contentsOf, readOptions, refusalOf } from '../support/files.ts';

function arrays(positions: Float64Array | Float32Array, colors?: Uint8Array, misalignment = 0): PointInput {
  const bytes = new Uint8Array(misalignment + positions.byteLength).subarray(misalignment);
  bytes.set(new Uint8Array(positions.buffer));
  const precision = positions instanceof Float64Array ? 64 : 32;
  return { type: 'arrays', positions: bytesSource(bytes), precision, colors: colors && bytesSource(colors) };
}

describe('arrays', () => {
  test('the finite points come back with their colours, cached or not, at any alignment', async () => {
    const value = fc.oneof(
      { arbitrary: fc.integer(), weight: 9 },
      { arbitrary: fc.constantFrom(NaN, Infinity, -Infinity), weight: 1 },
    );
    const cloud = fc.array(fc.tuple(value, value, value)).map((points) => [...points, [1, 2, 3]]);
    const property = fc.asyncProperty(
      cloud,
      fc.nat(8),
      fc.constantFrom(0, 1e6),
      async (points, shift, cache) => {
        const colors = points.map((_, i) => [i, 1, 2]);
        const isFinite = (_: unknown, i: number) => points[i].every(Number.isFinite);
        const kept = points.filter(isFinite);
        const input = arrays(Float64Array.from(points.flat()), Uint8Array.from(colors.flat()), shift);
        const result = await contentsOf(await openCloud(input, readOptions, cache));
        expect(result).toMatchObject({
          format: 'arrays',
          positions: kept.flat(),
          colors: colors.filter(isFinite).flat(),
        });
        expect(result.warnings).toHaveLength(kept.length < points.length ? 1 : 0);
        for (const axis of [0, 1, 2]) {
          const values = kept.map((point) => point[axis]);
          expect([result.min[axis], result.max[axis]]).toEqual([Math.min(...values), Math.max(...values)]);
          expect(result.centroid[axis]).toBeCloseTo(values.reduce((a, b) => a + b) / values.length, 4);
        }
      },
    );
    await fc.assert(property, { seed: 1 });
  });

  test('batches are bounded, and progress rises to 1', async () => {
    const fractions: number[] = [];
    const options = { ...readOptions, onProgress: (fraction: number) => fractions.push(fraction) };
    const cloud = await openCloud(arrays(new Float32Array(3 * 300_000)), options);
    const sizes: number[] = [];
    for await (const { positions } of cloud.batches()) sizes.push(positions.length / 3);
    expect(sizes).toEqual([262_144, 37_856]);
    expect(fractions).toEqual([262_144 / 300_000, 1, 1]);
  });

  test('an abort stops the reading at the next batch', async () => {
    const controller = new AbortController();
    const options = {
      ...readOptions,
      signal: controller.signal,
      onProgress: () => controller.abort(new Error('stop')),
    };
    await expect(openCloud(arrays(new Float32Array(3 * 300_000)), options)).rejects.toThrow('stop');
  });

  test.each([
    ['empty-input', arrays(new Float64Array(0))],
    ['empty-input', arrays(Float64Array.of(NaN, 0, 0))],
    ['invalid-argument', arrays(new Float64Array(4))],
    ['invalid-argument', arrays(new Float64Array(3), new Uint8Array(4))],
  ])('bad arrays give %s', async (code, input) => {
    await expect(openCloud(input, readOptions)).rejects.toMatchObject({ code });
  });
});

describe('files', () => {
  const points: Vec3[] = [
    [1, 2, 3],
    [4, 5, 6],
    [7, 8, 9],
  ];

  test('only a cloud that exceeds the cache is read again', async () => {
    const source = blobSource(new File([new Uint8Array(lasFile({ points }))], 'scan.ply'));
    expect(source.name).toBe('scan.ply');
    for (const cacheBytes of [71, 72]) {
      let reads = 0;
      const bytes = { ...source, read: (at: number, length: number) => (reads++, source.read(at, length)) };
      const cloud = await openCloud({ type: 'file', bytes }, readOptions, cacheBytes);
      reads = 0;
      expect((await contentsOf(cloud)).positions).toEqual(points.flat());
      expect(reads > 0).toBe(cacheBytes === 71);
    }
  });

  test('a Blob that cannot be read gives read-failed', async () => {
    const blob = new Blob(['1 2 3']);
    blob.slice = () => {
      throw new Error('NotReadableError');
    };
    await expect(blobSource(blob).read(0, 1)).rejects.toMatchObject({ code: 'read-failed' });
  });

  test('the LAZ decoder is loaded only for LAZ, and its absence is named', async () => {
    const options = { loadLazWasm: () => Promise.reject(new Error('404')) };
    const open = (file: Uint8Array) => openCloud({ type: 'file', bytes: bytesSource(file) }, options);
    expect((await open(lasFile({ points }))).info.points).toBe(3);
    await expect(open(lazFile({ points }))).rejects.toMatchObject({ code: 'worker-failed' });
  });

  test.each<[string, Uint8Array | string, RegExp]>([
    ['an empty file', '', /^empty-input/],
    ['a picture', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /^unknown-format/],
    ['a web page', '<!doctype html>\n<title>404</title>', /^unknown-format/],
    ['JSON on one long line', JSON.stringify(Array(4e5).fill({ a: 1 })), /^unknown-format/],
    ['an archive', 'Rar!\x1a\x07', /^unsupported-format.*Unpack/],
  ])('%s is refused', async (_, file, refusal) => {
    expect(await refusalOf(file)).toMatch(refusal);
  });
});
