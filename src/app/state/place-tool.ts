import { computed, signal, type ReadonlySignal } from '@preact/signals';
import type { View, ViewOptions } from '../../index.ts';

/** A place in the picture, and the distance there. */
export type Place = NonNullable<Awaited<ReturnType<View['probe']>>>;

/** Something that takes the places which the user picks in the picture, by click, tap or key. */
export interface PlaceTool {
  /** What to do next, shown over the picture. */
  prompt: ReadonlySignal<string | undefined>;
  /** What it points out in the picture. */
  marks: ReadonlySignal<NonNullable<ViewOptions['marks']>>;
  /** `undefined` if the user hit the background. */
  pick(place: Place | undefined): void;
  /** Called on Escape, and when another job is shown. */
  clear(): void;
}

/** The place last read. */
export const reading = signal<Place | 'missed'>();

const hasRead = signal(false);

const readDistance: PlaceTool = {
  prompt: computed(() => (hasRead.value ? undefined : 'Click the picture to read a distance')),
  marks: computed(() => (typeof reading.value === 'object' ? [{ positions: reading.value.position }] : [])),
  pick(place) {
    hasRead.value = true;
    reading.value = place ?? 'missed';
  },
  clear: () => (reading.value = undefined),
};

/** The tool that gets the next pick. Another may take its turn, and put this one back when it is done. */
export const placeTool = signal<PlaceTool>(readDistance);
