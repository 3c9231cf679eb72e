import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { CloudInfo } from '../../src/core/cloud.ts';
import { dataPath } from '../support/data-folder.ts';
import { openBytes } from '../support/files.ts';

const load = (file: string) => readFileSync(dataPath(file));
const manifest = JSON.parse(load('manifest.json').toString()) as (CloudInfo & { file: string })[];
const formats = ['las', 'laz', 'copc', 'ply', 'xyz', 'csv', 'txt', 'pts'];

describe('public files', () => {
  test.each(manifest.filter(({ format }) => formats.includes(format)))('$file', async (entry) => {
    const { info } = await openBytes(load(entry.file), entry.file);
    expect(info).toMatchObject({ format: entry.format, points: entry.points, hasColor: entry.hasColor });
    for (const axis of [0, 1, 2]) {
      const tolerance = 1e-12 * Math.max(1, Math.abs(entry.min[axis]), Math.abs(entry.max[axis]));
      for (const fact of ['min', 'max', 'centroid'] as const)
        expect(Math.abs(info[fact][axis] - entry[fact][axis]), fact).toBeLessThan(tolerance);
      if (entry.meanColor) expect(Math.abs(info.meanColor![axis] - entry.meanColor[axis])).toBeLessThan(1.5);
    }
  });
});
