import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import type { CloudInfo } from '../../src/core/cloud.ts';
import { dataPath } from '../support/data-folder.ts';
import { openBytes } from '../support/files.ts';

const load = (file: string) => readFileSync(dataPath(file));
const manifest = JSON.parse(load('manifest.json').toString()) as (CloudInfo & {
  file: string;
  volume?: object;
  usable?: Partial<CloudInfo>;
})[];
const pointFiles = manifest.filter(({ volume }) => !volume).map((entry) => ({ ...entry, ...entry.usable }));

describe('public files', () => {
  test.each(pointFiles)('$file', async (entry) => {
    const file = load(entry.file);
    const { info } = await openBytes(file, entry.file);
    // The manifest rounds the text of an ASCII PCD to float32, as its header declares.
    const precision = entry.format === 'pcd' && file.includes('DATA ascii') ? 1e-7 : 1e-12;
    expect(info).toMatchObject({ format: entry.format, points: entry.points, hasColor: entry.hasColor });
    for (const axis of [0, 1, 2]) {
      const tolerance = precision * Math.max(1, Math.abs(entry.min[axis]), Math.abs(entry.max[axis]));
      for (const fact of ['min', 'max', 'centroid'] as const)
        expect(Math.abs(info[fact][axis] - entry[fact][axis]), fact).toBeLessThan(tolerance);
      if (entry.meanColor) expect(Math.abs(info.meanColor![axis] - entry.meanColor[axis])).toBeLessThan(1.5);
    }
  });

  const oneOfEach = new Map(
    pointFiles.filter(({ points }) => points < 2e5).map((each) => [each.format, each]),
  );
  test.each([...oneOfEach.values()])('$file reads the same gzipped', async ({ file }) => {
    const { info } = await openBytes(gzipSync(load(file), { level: 1 }), `${file}.gz`);
    expect(info).toEqual((await openBytes(load(file), file)).info);
  });
});
