import { describe, expect, it } from 'vitest';
import { FAR } from '../../src/core/grid/bricks.ts';
import { denseValues, sampleField } from '../../src/core/field/reader.ts';
import { indexOf, perAxis, type Grid, type Vec3 } from '../../src/core/grid/grid.ts';
import { CASE_WORDS, caseTable } from '../../src/core/mesh/cases.ts';
import { allocateTopology, MAX_TRIANGLES } from '../../src/core/mesh/tiles.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { UTM } from '../support/clouds.ts';
import { fieldOf, flawedVertices, measure, meshOf, noiseField, vertexOf } from '../support/meshes.ts';
import { solve } from '../support/solve.ts';

const ball = (place?: Partial<Grid>) =>
  fieldOf([33, 31, 32], (x, y, z) => Math.hypot(x - 16.2, y - 15, z - 15.7), place);
const refusal = (message: RegExp) => ({ code: 'invalid-argument', message: expect.stringMatching(message) });

describe('the shape', () => {
  it('has, in each case of the table, a vertex on just the edges that the surface crosses', () => {
    const table = caseTable(false);
    for (let inside = 0; inside < 256; inside++) {
      const crossed = [...Array(24).keys()].filter(
        (edge) => ((inside >> (edge & 7)) ^ (inside >> ((edge & 7) | (1 << (edge >> 3))))) & 1,
      );
      const [triangles, ...edges] = table.subarray(inside * CASE_WORDS, (inside + 1) * CASE_WORDS);
      expect(triangles).toBeLessThanOrEqual(5);
      expect(new Set(edges.slice(0, 3 * triangles))).toEqual(new Set(crossed));
    }
  });

  it('is manifold for every pair of cells that share a face', async () => {
    for (const axis of [0, 1, 2]) {
      // 16³ blocks of 3×2×2 nodes, with a layer of outside nodes between them.
      const period = perAxis((other) => (other === axis ? 4 : 3));
      const field = fieldOf(
        perAxis((other) => 16 * period[other] + 1),
        (...node) => {
          const [u, v, w] = [0, 1, 2].map(
            (turn) => (node[(axis + turn) % 3] % period[(axis + turn) % 3]) - 1,
          );
          if (u < 0 || v < 0 || w < 0) return 1;
          // The block's place along axis u, from 0 to 15, spells the signs of its layer u.
          return (Math.floor(node[u] / period[u]) >> (v + 2 * w)) & 1;
        },
      );
      expect(flawedVertices(await meshOf(cpuEngine, field, 0.5))).toEqual([]);
    }
  });

  it.each([1, 2, 3, 4, 5, 6])(
    'is closed, manifold and outward on noise with ties, walls and gaps: seed %i',
    async (seed) => {
      const mesh = await meshOf(cpuEngine, noiseField(seed, true), 2);
      expect(flawedVertices(mesh)).toEqual([]);
      const { volume, smallest } = measure(mesh);
      expect(volume).toBeGreaterThan(0);
      expect(smallest).toBeGreaterThan(0);
      const count = mesh.positions.length / 3;
      expect(
        new Set(Array.from({ length: count }, (_, vertex) => vertexOf(mesh, vertex).map(Math.fround).join()))
          .size,
      ).toBe(count);
    },
  );

  it.each([7, 8, 9, 10, 11, 12])(
    'is open only at the sides of the grid, and says so: seed %i',
    async (seed) => {
      const [field, warnings] = [noiseField(seed, false), [] as string[]];
      const { size } = field.header.grid;
      const mesh = await meshOf(cpuEngine, field, 2, { warn: (message) => warnings.push(message) });
      expect(
        flawedVertices(mesh, (at) => at.some((part, axis) => part === 0 || part === size[axis] - 1)),
      ).toEqual([]);
      expect(warnings).toEqual([expect.stringMatching(/edge of the grid/)]);

      const values = await denseValues(field);
      const strides = [1, size[0], size[0] * size[1]];
      const crossed = strides.flatMap((stride, axis) =>
        [...values.keys()].filter(
          (at) =>
            Math.floor(at / stride) % size[axis] < size[axis] - 1 &&
            values[at] < 2 !== values[at + stride] < 2,
        ),
      );
      expect(mesh.positions.length / 3).toBe(crossed.length);
    },
  );

  it('ends half way to a wall, however high the level', async () => {
    const field = fieldOf([20, 4, 4], (x) => (x < 8 ? FAR : x));
    const { positions } = await meshOf(cpuEngine, field, 1e30);
    expect(new Set(positions.filter((_, at) => at % 3 === 0))).toEqual(new Set([7.5]));
  });

  const turned: [Vec3, Vec3, Vec3] = [
    [0.6, 0.8, 0],
    [-0.8, 0.6, 0],
    [0, 0, 1],
  ];
  it.each<Partial<Grid>>([
    { spacing: [0.5, 2, 3] },
    { spacing: [-0.5, 2, 3] },
    { spacing: [-0.5, -2, 3], axes: turned },
    { spacing: [0.5, 2, 3], axes: [turned[1], turned[0], turned[2]] },
    { spacing: [0.5, 2, -3], axes: [turned[1], turned[0], turned[2]] },
  ])('faces outward, in its place, on the grid %j', async (place) => {
    const field = ball({ origin: UTM as Vec3, ...place });
    const mesh = await meshOf(cpuEngine, field, 12);
    expect(Math.abs(measure(mesh).volume / (3 * (4 / 3) * Math.PI * 12 ** 3) - 1)).toBeLessThan(0.01);
    const [x, y, z] = indexOf(field.header.grid, vertexOf(mesh, 100))!;
    expect(Math.hypot(x - 16.2, y - 15, z - 15.7)).toBeCloseTo(12, 1);
  });
});

describe('a distance field', () => {
  it.each([
    { level: 0.6, options: { padding: 0.8 } },
    { level: 0.6, options: { band: 0.6001 } },
    { level: -0.1, options: { band: 0.1, radius: 0.7, padding: 0.8 } },
  ])('gives a sphere round a point within 1%: %j', async ({ level, options }) => {
    const { field } = await solve(
      cpuEngine,
      { positions: Float64Array.from(UTM) },
      { voxelSize: 0.047, ...options },
    );
    const mesh = await meshOf(cpuEngine, field, level);
    const { area, volume } = measure(mesh);
    expect(flawedVertices(mesh)).toEqual([]);
    expect(Math.abs(area / (4 * Math.PI * 0.6 ** 2) - 1)).toBeLessThan(0.01);
    expect(Math.abs(volume / ((4 / 3) * Math.PI * 0.6 ** 3) - 1)).toBeLessThan(0.01);
    expect(mesh.colors).toBeUndefined();
  });

  it.each(['nearest-point', 'godunov'] as const)(
    'puts vertices at the level, in the colour of the nearest point: %s',
    async (update) => {
      const points = {
        positions: Float64Array.of(0, 0, 0, 1.03, 0, 0),
        colors: Uint8Array.of(255, 10, 0, 1, 20, 200),
      };
      const { field } = await solve(cpuEngine, points, { voxelSize: 0.03, padding: 0.8, update });
      expect(field.layout.pages).toBeGreaterThan(1);
      const mesh = await meshOf(cpuEngine, field, 0.7);
      const samples = await sampleField(field, mesh.positions);
      expect(samples.filter((value) => !(Math.abs(value - 0.7) < 0.03 / 250))).toHaveLength(0);
      const wrong = [...samples.keys()].filter((vertex) => {
        const nearest = Number(mesh.positions[3 * vertex] > 0.515);
        return (
          mesh.colors!.subarray(3 * vertex, 3 * vertex + 3).join() !==
          points.colors.subarray(3 * nearest, 3 * nearest + 3).join()
        );
      });
      expect(wrong).toEqual([]);
    },
  );

  it('refuses a level at the band, and warns of one that the voxels cannot resolve', async () => {
    const { field } = await solve(
      cpuEngine,
      { positions: Float64Array.of(0, 0, 0) },
      { voxelSize: 0.1, band: 0.5 },
    );
    await expect(meshOf(cpuEngine, field, 0.5)).rejects.toMatchObject(refusal(/band of 0.5/));
    const warnings: string[] = [];
    await meshOf(cpuEngine, field, 0.05, { warn: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(/level of 0.1 or more/)]);
  });
});

describe('the job', () => {
  it('says why there is no surface', async () => {
    await expect(meshOf(cpuEngine, ball(), 0)).rejects.toMatchObject(refusal(/lowest value is 0.3606/));
    await expect(meshOf(cpuEngine, ball(), 99)).rejects.toMatchObject(refusal(/whole field is below/));
    await expect(meshOf(cpuEngine, ball(), NaN)).rejects.toMatchObject(refusal(/finite/));
    await expect(
      meshOf(
        cpuEngine,
        fieldOf([9, 9, 1], (x) => x),
        4,
      ),
    ).rejects.toMatchObject(refusal(/flat/));
  });

  it('refuses more triangles than the limit', () => {
    expect(() => allocateTopology(0, MAX_TRIANGLES + 1)).toThrow(
      expect.objectContaining({ code: 'result-too-large', message: expect.stringContaining('50,000,000') }),
    );
  });

  it('reports rising progress, and stops when cancelled', async () => {
    const fractions: number[] = [];
    await meshOf(cpuEngine, ball(), 9, { progress: (_, fraction) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBeGreaterThan(0.8);
    for (const stopAt of [0, 0.3]) {
      const stop = new AbortController();
      const progress = (_: string, fraction: number) => fraction >= stopAt && stop.abort('stopped');
      await expect(meshOf(cpuEngine, ball(), 9, { signal: stop.signal, progress })).rejects.toBe('stopped');
    }
  });
});
