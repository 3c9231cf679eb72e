import { computed, effect, signal } from '@preact/signals';
import type { Field, JobInfo, Vec3 } from '../../index.ts';
import { submitWithMargin } from './margin.ts';
import {
  describePlace,
  lengthBetween,
  moveClear,
  moveIntoOpen,
  moveToSeenSide,
  parsePlace,
} from './places.ts';
import { ballRound, nameOf, type RouteQuestion } from './route-question.ts';
import { chosenId, resultOf } from '../queue/jobs.ts';
import type { Place, PlaceTool } from './place-tool.ts';
import { decimals, unitWords } from '../picture/view.ts';

/** One end of a route: its text, and the click that wrote it, unless it was typed. */
export interface End {
  text: string;
  click?: Place;
}

const NO_END: End = { text: '' };

export const ends = signal([NO_END, NO_END]);

/** Where each end was put for the last route, if it had to leave its place. */
export const moves = signal<{ end: number; from: Vec3; to: Vec3 }[]>([]);

/** Whether the places have changed since a route was asked for, so that the last one no longer answers them. */
export const edited = signal(false);

const missed = signal(false);

export function changeEnds(changed: End[]): void {
  ends.value = changed;
  moves.value = [];
  missed.value = false;
  edited.value = changed.some(({ text }) => text);
}

export const places = computed(() => ends.value.map(({ text }) => parsePlace(text)));

/** Takes the start, then the end, and then starts again. */
export const routeTool: PlaceTool = {
  prompt: computed(() => {
    const [from, to] = places.value;
    if (missed.value) return 'Nothing is drawn there. Click the scan or a slice';
    if (!from) return 'Click where the route starts';
    if (!to) return 'Now click where it ends';
    return edited.value ? 'Give the size, and press Find a route' : 'Click to start another route';
  }),
  marks: computed(() => [
    ...places.value.flatMap((place) => (place ? [{ positions: place }] : [])),
    ...moves.value.map(({ from, to }) => ({ positions: [...from, ...to], joined: true })),
  ]),
  pick(click) {
    if (!click) return void (missed.value = true);
    const end = { text: describePlace(click.position, decimals.value), click };
    const [from, to] = places.value;
    if (from) changeEnds(to ? [end, NO_END] : [ends.value[0], end]);
    else changeEnds([end, ends.value[1]]);
  },
  clear: () => changeEnds([NO_END, NO_END]),
};

/** Where a ball can start or end, near a place. */
async function placeBall(field: Field, place: Vec3, click: Place | undefined, radius: number): Promise<Vec3> {
  // A point of the scan has two sides, and the field cannot tell which was meant.
  const seen = click && click.distance <= 0 ? await moveToSeenSide(field, place, click.eye) : place;
  const clear = await moveClear(field, seen, radius);
  const open = click && clear !== place ? await moveIntoOpen(field, clear, radius) : clear;
  return open === place ? place : parsePlace(describePlace(open, decimals.value))!;
}

/** What a question leaves to choose: `step` on the ground, and `ground` in the air. */
export interface RouteChoices {
  step: number | undefined;
  ground: boolean;
}

/** Queues a route between two places. For a ball, each is first moved out of its clearance. */
export async function findRoute(
  { id }: JobInfo,
  given: Vec3[],
  question: RouteQuestion,
  { step, ground }: RouteChoices,
): Promise<void> {
  const asked = ends.value;
  const { width, height, way } = question;
  const clearance = ballRound(question) / 2;
  const common = { kind: 'route', name: nameOf(question, unitWords.value), field: id } as const;
  const field = await resultOf<Field>(id);
  const [from, to] =
    way === 'air'
      ? await Promise.all(given.map((place, end) => placeBall(field, place, asked[end].click, clearance)))
      : given;
  const thing = way === 'air' ? { clearance, ground } : { vehicle: { width, height, step } };
  await submitWithMargin({ ...common, from, to, ...thing });
  if (ends.value !== asked) return;
  edited.value = false;
  moves.value = [from, to]
    .map((place, end) => ({ end, from: given[end], to: place }))
    .filter((move) => lengthBetween(move.from, move.to) > 0);
}

effect(() => {
  void chosenId.value;
  moves.value = [];
  edited.value = false;
});
