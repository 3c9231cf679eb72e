import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { readVolume } from '../../src/formats/volume/read.ts';
import { dataPath } from '../support/data-folder.ts';

interface Facts {
  sizes?: number[];
  shape?: number[];
  spaceDirections?: number[][];
  spaceOrigin?: number[];
  valueMax: number;
  valueMean: number;
  nonZero: number;
  nonZeroIndexCentroid: number[];
}

const manifest = JSON.parse(readFileSync(dataPath('manifest.json'), 'utf8')) as {
  file: string;
  volume?: Facts;
}[];

it.each(manifest.filter(({ volume }) => volume))(
  'reads $file as the manifest has it',
  async ({ file, volume }) => {
    const facts = volume!;
    const { grid, values } = await readVolume(bytesSource(readFileSync(dataPath(file))), {
      checkGrid: () => undefined,
    });
    const inFileOrder = (triple: number[]) => (facts.shape ? triple.toReversed() : triple);
    const [nx, ny] = grid.size;
    const nodes = [...values.keys()].filter((node) => values[node] !== 0);
    const mean = (of: (node: number) => number) =>
      nodes.reduce((sum, node) => sum + of(node), 0) / nodes.length;
    const centroid = [
      mean((node) => node % nx),
      mean((node) => Math.floor(node / nx) % ny),
      mean((node) => Math.floor(node / (nx * ny))),
    ];

    expect(inFileOrder(grid.size)).toEqual(facts.sizes ?? facts.shape);
    expect(grid.origin).toEqual(facts.spaceOrigin ?? [0, 0, 0]);
    expect(grid.spacing).toEqual(facts.spaceDirections?.map((step, axis) => step[axis]) ?? [1, 1, 1]);
    expect([nodes.length, values.reduce((most, value) => Math.max(most, value))]).toEqual([
      facts.nonZero,
      facts.valueMax,
    ]);
    expect((mean((node) => values[node]) * nodes.length) / values.length).toBeCloseTo(facts.valueMean, 6);
    expect(inFileOrder(centroid)).toEqual(
      facts.nonZeroIndexCentroid.map((value) => expect.closeTo(value, 6)),
    );
  },
);
