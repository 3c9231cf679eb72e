import { computed, signal, type ReadonlySignal } from '@preact/signals';
import type { View, ViewMarks } from '../../index.ts';
import { shownMap, showsTimes } from '../queue/jobs.ts';

/** A place in the picture, and the distance there. */
export type Place = NonNullable<Awaited<ReturnType<View['probe']>>>;

/** Something that takes the places which the user picks in the picture, by click, tap or key. */
export interface PlaceTool {
  /** What to do next, shown over the picture. */
  prompt: ReadonlySignal<string | undefined>;
  /** What it points out in the picture. */
  marks: ReadonlySignal<ViewMarks[]>;
  /** `undefined` if the user hit the background. */
  pick(place: Place | undefined): void;
  /** Called on Escape, and when another job is shown. */
  clear(): void;
}

/** The place last read. */
export const reading = signal<Place | 'missed'>();

const hasRead = signal(false);

const readDistance: PlaceTool = {
  prompt: computed(() => {
    if (shownMap.value) return reading.value ? undefined : 'Click the map to read the headroom';
    return hasRead.value
      ? undefined
      : `Click the picture to read a ${showsTimes.value ? 'time' : 'distance'}`;
  }),
  marks: computed(() => (typeof reading.value === 'object' ? [{ positions: reading.value.position }] : [])),
  pick(place) {
    hasRead.value = true;
    reading.value = place ?? 'missed';
  },
  clear: () => (reading.value = undefined),
};

/** The tool that gets the next pick. */
export const placeTool = signal<PlaceTool>(readDistance);

/** Gives the picks to a tool, until the returned function is called. */
export function takePicks(tool: PlaceTool): () => void {
  readDistance.clear();
  placeTool.value = tool;
  return () => {
    tool.clear();
    placeTool.value = readDistance;
  };
}

/** What is drawn over the field whatever the tool: its route, or what stops one. */
export const answerMarks = signal<ViewMarks[]>([]);
