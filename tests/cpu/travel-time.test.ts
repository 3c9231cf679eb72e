import { describe, expect, it } from 'vitest';
import { sampleField } from '../../src/core/field/reader.ts';
import type { Grid, Vec3 } from '../../src/core/grid/grid.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { nodePosition } from '../support/oracles.ts';
import { solveTimes } from '../support/solve.ts';
import { speedVolume, unitGrid } from '../support/speed-maps.ts';
import { travelSuite } from '../support/travel-suite.ts';

travelSuite('the CPU engine', () => cpuEngine, 48);

it('converges at first order to the closed form for a speed that grows with depth', async () => {
  const source: Vec3 = [0.513, 0.477, 0.29];
  const speedAt = (z: number) => 1 + 2 * z;
  const errors = [];
  for (const cells of [20, 40, 80]) {
    const grid: Grid = {
      size: [cells + 1, cells + 1, cells + 1],
      origin: [0, 0, 0],
      spacing: [1 / cells, 1 / cells, 1 / cells],
    };
    const { values } = await solveTimes(
      cpuEngine,
      speedVolume(grid, (_x, _y, z) => speedAt(z / cells)),
      [source],
      cells / 10,
    );
    const total = values.reduce((sum, time, node) => {
      const at = nodePosition(grid, node);
      const squared = at.reduce((part, value, axis) => part + (value - source[axis]) ** 2, 0);
      return sum + Math.abs(time - Math.acosh(1 + (2 * squared) / (speedAt(at[2]) * speedAt(source[2]))) / 2);
    }, 0);
    errors.push(total / values.length);
  }
  for (const step of [0, 1]) expect(Math.log2(errors[step] / errors[step + 1])).toBeCloseTo(1, 0.6);
});

describe('sources', () => {
  it('between nodes start their cell with the straight-line time', async () => {
    const { values } = await solveTimes(
      cpuEngine,
      speedVolume(unitGrid(4, 4, 1), () => 2),
      [[1.25, 1.5, 0]],
      0,
    );
    expect(values[5]).toBeCloseTo(Math.hypot(0.25, 0.5) / 2, 6);
    expect(values[10]).toBeCloseTo(Math.hypot(0.75, 0.5) / 2, 6);
  });

  it('never reach across a wall, even a diagonal one, within their radius', async () => {
    const speed = speedVolume(unitGrid(12, 12, 1), (x, y) => Number(x + y !== 11));
    const { values } = await solveTimes(cpuEngine, speed, [[5.2, 4.9, 0]], 6);
    expect(values.every((time, node) => time < Infinity === (node % 12) + Math.floor(node / 12) < 11)).toBe(
      true,
    );
  });

  it('that would start too many nodes are refused at once', async () => {
    const sources = Array.from({ length: 200 }, (): Vec3 => [1, 1, 1]);
    await expect(
      solveTimes(
        cpuEngine,
        speedVolume(unitGrid(40, 40, 40), () => 1),
        sources,
        32,
      ),
    ).rejects.toMatchObject({ code: 'input-too-large' });
  });

  it('and samples follow a turned grid', async () => {
    const grid: Grid = {
      size: [9, 5, 3],
      origin: [10, 20, 30],
      spacing: [2, 1, 1],
      axes: [
        [0.6, 0.8, 0],
        [0, 0, 1],
        [0.8, -0.6, 0],
      ],
    };
    const { field } = await solveTimes(
      cpuEngine,
      speedVolume(grid, () => 4),
      [[10, 20, 32]],
      0,
    );
    expect([...(await sampleField(field, Float64Array.of(16, 28, 32, 10, 20, 29)))]).toEqual([2.5, NaN]);
  });
});

it.each([
  ['a negative speed', -1, [0, 0, 0], /node \(2, 1, 0\) is -1/],
  ['a NaN speed', NaN, [0, 0, 0], /is NaN/],
  ['an infinite speed', Infinity, [0, 0, 0], /is Infinity/],
  ['speeds too far apart', 1e-30, [0, 0, 0], /too far apart/],
  ['a source outside', 1, [0, 0, 0.5], /Source 1, at \(0, 0, 0.5\), lies outside/],
  ['a source in a wall', 0, [1.8, 1.1, 0], /in a wall/],
])('refuses %s', async (_, odd, source, message) => {
  const speed = speedVolume(unitGrid(4, 4, 1), (x, y) => (x === 2 && y === 1 ? odd : 1));
  await expect(solveTimes(cpuEngine, speed, [source as Vec3], 2)).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringMatching(message),
  });
});
