import type { DistanceOptions, PointArrays } from '../../src/core/job/spec.ts';
import { bumpyShell, scattered, UTM } from './clouds.ts';

const SHELL = bumpyShell(6000);

/** Fields in which a right solve strays furthest from true distances, or leaves nodes unreached. */
export const CHECKED_SCENES: [string, PointArrays, DistanceOptions][] = [
  ['a shell', bumpyShell(6000, UTM), { resolution: 37 }],
  ['a band', SHELL, { resolution: 45, band: 0.9, radius: 0.3 }],
  ['a band under a voxel', SHELL, { resolution: 37, band: 0.01 }],
  ['lone points', scattered(3, [1, 1, 1]), { resolution: 35, padding: 2 }],
  ['a flat cloud', scattered(300, [1, 1, 0]), { resolution: 50, padding: 0 }],
  ['a region', SHELL, { resolution: 35, region: { min: [-1, -2, -1], max: [6, 2, 2] } }],
  ['a banded region', SHELL, { resolution: 35, band: 1, region: { min: [-1, -2, -1], max: [4, 2, 2] } }],
  ['a distant region', SHELL, { resolution: 26, region: { min: [900, 0, 0], max: [901, 1, 1] } }],
  ['an empty region', SHELL, { resolution: 20, band: 0.5, region: { min: [-1, -1, -1], max: [0, 0, 0] } }],
];
