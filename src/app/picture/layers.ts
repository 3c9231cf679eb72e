import { signal } from '@preact/signals';
import type { ViewOptions } from '../../index.ts';

/** What the user has asked of the picture. Lengths are in the scan's units. */
interface Layers extends Required<
  Pick<ViewOptions, 'offset' | 'clearance' | 'activeBricks' | 'quality' | 'up' | 'color'>
> {
  /** The surface encloses the points, so the two are not shown together. */
  scan: 'points' | 'surface' | undefined;
  slice: boolean;
  axis: 'x' | 'y' | 'z';
  position: number | 'auto';
  /** The headroom below which a map is marked. `clearance` is for the slice. */
  lowest: number | null;
}

/** Lengths that suit one scan mean nothing in the next. */
export const NO_LENGTHS = { offset: 'auto', position: 'auto', clearance: null, lowest: null } as const;

export const layers = signal<Layers>({
  ...NO_LENGTHS,
  scan: 'surface',
  slice: false,
  axis: 'z',
  activeBricks: false,
  quality: 'high',
  up: 'z',
  color: 'scan',
});

export function changeLayers(change: Partial<Layers>): void {
  layers.value = { ...layers.peek(), ...change };
}

/** Changes the axis that points up. A level slice stays level. */
export function turnUp(up: Layers['up']): void {
  const level = layers.value.axis === layers.value.up;
  changeLayers(level ? { up, axis: up, position: 'auto' } : { up });
}
