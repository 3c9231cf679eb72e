import { computed, effect, signal } from '@preact/signals';
import type { Field, JobInfo, Route, Vec3, ViewMarks } from '../../index.ts';
import { describePlace, lengthBetween, moveClear, parsePlace } from './places.ts';
import { describeLengths } from '../shell/wording.ts';
import { chosenId, resultOf, shownRoute, submitJob } from '../queue/jobs.ts';
import { answerMarks, type PlaceTool } from './place-tool.ts';
import { decimals, unitWords } from '../picture/view.ts';

/** The two places, as typed or picked. */
export const ends = signal(['', '']);

/** Where each end was put for the last route, if it had to leave its place. */
export const moves = signal<{ end: number; from: Vec3; to: Vec3 }[]>([]);

/** Whether the places have changed since a route was asked for, so that the last one no longer answers them. */
const edited = signal(false);

const missed = signal(false);

export function changeEnds(texts: string[]): void {
  ends.value = texts;
  moves.value = [];
  missed.value = false;
  edited.value = texts.some(Boolean);
}

const places = computed(() => ends.value.map((text) => parsePlace(text)));

/** Takes the start, then the end, and then starts again. */
export const routeTool: PlaceTool = {
  prompt: computed(() => {
    const [from, to] = places.value;
    if (missed.value) return 'Nothing is drawn there. Click the scan or a slice';
    if (!from) return 'Click where the route starts';
    if (!to) return 'Now click where it ends';
    return edited.value ? 'Give the radius, and press Find a route' : 'Click to start another route';
  }),
  marks: computed(() => [
    ...places.value.flatMap((place) => (place ? [{ positions: place }] : [])),
    ...moves.value.map(({ from, to }) => ({ positions: [...from, ...to], joined: true })),
  ]),
  pick(place) {
    if (!place) return void (missed.value = true);
    const text = describePlace(place.position, decimals.value);
    const [from, to] = places.value;
    if (from) changeEnds(to ? [text, ''] : [ends.value[0], text]);
    else changeEnds([text, ends.value[1]]);
  },
  clear: () => changeEnds(['', '']),
};

/** Queues a route between the two places, each moved out of the clearance first. */
export async function findRoute({ id }: JobInfo, given: Vec3[], clearance: number): Promise<void> {
  const asked = ends.value;
  const field = await resultOf<Field>(id);
  const [from, to] = await Promise.all(
    given.map(async (place) => {
      const clear = await moveClear(field, place, clearance);
      return clear === place ? place : parsePlace(describePlace(clear, decimals.value))!;
    }),
  );
  const name = `Route for radius ${describeLengths([clearance], unitWords.value, 6)}`;
  await submitJob({ kind: 'route', name, field: id, from, to, clearance });
  if (ends.value !== asked) return;
  edited.value = false;
  moves.value = [from, to]
    .map((place, end) => ({ end, from: given[end], to: place }))
    .filter((move) => lengthBetween(move.from, move.to) > 0);
}

const drawnId = computed(() => {
  const job = shownRoute.value;
  return job?.state === 'done' && !edited.value ? job.id : undefined;
});

function marksOf({ path, tightest }: Route): ViewMarks[] {
  return [{ positions: path, joined: true }, { positions: tightest }];
}

effect(() => {
  void chosenId.value;
  moves.value = [];
  edited.value = false;
});

effect(() => {
  const id = drawnId.value;
  answerMarks.value = [];
  if (!id) return;
  resultOf<Route>(id).then(
    (route) => drawnId.peek() === id && (answerMarks.value = marksOf(route)),
    // The route's card reads the same result, and reports the failure.
    () => undefined,
  );
});
