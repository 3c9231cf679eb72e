import { signal } from '@preact/signals';
import type { DistanceSpec } from '../../index.ts';

/** The job form's values. Lengths are in the scan's units, and undefined while their field is empty. */
export type Settings = Pick<DistanceSpec, 'band' | 'voxelSize' | 'radius' | 'bounds' | 'columns'> &
  Required<Pick<DistanceSpec, 'resolution' | 'engine' | 'update'>>;

const asked = new URLSearchParams(location.search).get('engine');

/** The next job's settings. `?engine=webgpu` or `?engine=cpu` presets the engine. */
export const settings = signal<Settings>({
  resolution: 256,
  engine: asked === 'webgpu' || asked === 'cpu' ? asked : 'auto',
  update: 'nearest-point',
});

export function changeSettings(change: Partial<Settings>): void {
  settings.value = { ...settings.value, ...change };
}

/** The settings as a job's options. A voxel size takes the place of the resolution. */
export function jobOptions(): Partial<Settings> {
  const { resolution, ...rest } = settings.value;
  return rest.voxelSize === undefined ? { resolution, ...rest } : rest;
}
