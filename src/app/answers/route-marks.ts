import { useEffect } from 'preact/hooks';
import type { Bottleneck, JobInfo, Route, ViewMarks } from '../../index.ts';
import { answerMarks } from './place-tool.ts';
import { edited } from './route.ts';
import { shownRoute } from '../queue/jobs.ts';
import { surfaceLift } from '../picture/view.ts';

const RING_SIDES = 32;

function lifted(positions: ArrayLike<number>, lift: number): number[] {
  return Array.from(positions, (part, at) => (at % 3 === 2 ? part + lift : part));
}

/** A circle round a place, in the plane of two axes. */
function ring(centre: number[], radius: number, first: number, second: number): number[] {
  return Array.from({ length: RING_SIDES + 1 }).flatMap((_, side) => {
    const angle = (2 * Math.PI * side) / RING_SIDES;
    const place = [...centre];
    place[first] += radius * Math.cos(angle);
    place[second] += radius * Math.sin(angle);
    return place;
  });
}

/** The outline of the ball or the cylinder that passes a bottleneck. */
function outlineOf({ place, clearance, width = 0, height = 0 }: Bottleneck, lift: number): ViewMarks[] {
  const lines =
    clearance === undefined
      ? [
          [
            ...ring(lifted(place, Math.min(lift, height)), width / 2, 0, 1),
            ...ring(lifted(place, height), width / 2, 0, 1),
          ],
        ]
      : [ring(place, clearance, 0, 1), ring(place, clearance, 0, 2)];
  const centre = lifted(place, clearance === undefined ? lift : 0);
  return [...lines.map((positions) => ({ positions, joined: true })), { positions: centre }];
}

function routeMarks({ path, tightest, minHeadroom }: Route, lift: number): ViewMarks[] {
  const by = minHeadroom === undefined ? 0 : lift;
  return [{ positions: lifted(path, by), joined: true }, { positions: lifted(tightest, by) }];
}

/** Draws a job's route, or else its bottlenecks, while it is the answer that goes with the picture. */
export function useRouteMarks({ id, error }: JobInfo, route: Route | undefined): void {
  const isDrawn = shownRoute.value?.id === id && !edited.value;
  const lift = surfaceLift.value;
  const bottlenecks = error?.bottlenecks;
  useEffect(() => {
    if (!isDrawn) return undefined;
    const marks = route
      ? routeMarks(route, lift)
      : (bottlenecks ?? []).flatMap((each) => outlineOf(each, lift));
    answerMarks.value = marks;
    return () => {
      if (answerMarks.peek() === marks) answerMarks.value = [];
    };
  }, [isDrawn, route, bottlenecks, lift]);
}
