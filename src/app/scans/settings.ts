import { signal } from '@preact/signals';
import type { DistanceSpec } from '../../index.ts';

/** The job form's values. Lengths are in the scan's units, and undefined while their field is empty. */
export type Settings = Pick<DistanceSpec, 'band' | 'voxelSize' | 'radius' | 'bounds' | 'columns'> &
  Required<Pick<DistanceSpec, 'resolution' | 'engine' | 'update'>>;

/** The resolutions on offer, in grid points along the longest side. */
export const RESOLUTIONS: [number, string][] = [
  [64, 'Preview (64)'],
  [128, 'Coarse (128)'],
  [256, 'Standard (256)'],
  [384, 'Fine (384)'],
  [512, 'Very fine (512)'],
  [1024, 'Extra fine (1024)'],
  [2048, 'Finest (2048)'],
];

const query = new URLSearchParams(location.search);
const asked = query.get('engine');

/** The next job's settings. The address can preset two: `?engine=cpu&resolution=128`. */
export const settings = signal<Settings>({
  resolution: RESOLUTIONS.find(([each]) => String(each) === query.get('resolution'))?.[0] ?? 256,
  engine: asked === 'webgpu' || asked === 'cpu' ? asked : 'auto',
  update: 'nearest-point',
});

export function changeSettings(change: Partial<Settings>): void {
  settings.value = { ...settings.value, ...change };
}

/**
 * The settings as a job's options. A voxel size takes the place of the resolution. The exact method runs only on
 * the CPU, and leaves the chosen engine for later jobs.
 */
export function jobOptions(): Omit<Settings, 'resolution'> & Partial<Settings> {
  const { resolution, ...rest } = settings.value;
  if (rest.update === 'exact') rest.engine = 'cpu';
  return rest.voxelSize === undefined ? { resolution, ...rest } : rest;
}
