import type { PointInput, ScanStore } from '../../src/core/cloud.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import type { DistanceOptions } from '../../src/core/job/spec.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import type { JobContext } from '../../src/jobs/context.ts';
import { seededRandom } from './clouds.ts';
import { readOptions } from './files.ts';
import { solve } from './solve.ts';

/** Whole-number points in a box 1,000 by 1,000 by 200 from `x`, with the box that a right header would have. */
export function tile(count: number, x = 0) {
  const random = seededRandom(1 + x);
  const points = Array.from({ length: count - 2 }, () =>
    [x + 1000 * random(), 1000 * random(), 200 * random()].map(Math.floor),
  ) as Vec3[];
  points.push([x, 0, 0], [x + 1000, 1000, 200]);
  return { points, bounds: [x + 1000, x, 1000, 0, 200, 0] };
}

/** A file that counts the bytes read from it. */
export function watchedFile(bytes: Uint8Array, name = '') {
  const source = bytesSource(bytes, name);
  const file = {
    size: bytes.length,
    bytesRead: 0,
    input: {
      type: 'file',
      bytes: {
        ...source,
        async read(offset, length) {
          const part = await source.read(offset, length);
          file.bytesRead += part.length;
          return part;
        },
      },
    } as PointInput,
  };
  return file;
}

export function memoryScanStore(): ScanStore {
  const surveys = new Map<string, string>();
  return {
    loadSurvey: async (key) => surveys.get(key),
    saveSurvey: async (key, text) => void surveys.set(key, text),
    unpacked: () => Promise.reject(new Error('No input is gzipped.')),
  };
}

/** Runs a distance job on files, on the CPU engine. */
export function solveFiles(
  files: { input: PointInput }[],
  options: DistanceOptions,
  overrides: Partial<JobContext> = {},
) {
  const points = () => files.map(({ input }) => input);
  return solve(cpuEngine, { positions: new Float64Array() }, options, {
    ...readOptions,
    points,
    ...overrides,
  });
}

/** The same on points in memory. */
export function solvePoints(points: Vec3[], options: DistanceOptions) {
  return solve(cpuEngine, { positions: Float64Array.from(points.flat()) }, options);
}
