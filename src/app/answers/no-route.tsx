import type { JSX } from 'preact';
import type { Bottleneck, JobInfo } from '../../index.ts';
import { describePlace } from './places.ts';
import { describeRoom } from './room.ts';
import { places } from './route.ts';
import { useRouteMarks } from './route-marks.ts';
import { questionOf, shrunkToBall, type RouteQuestion, type Size } from './route-question.ts';
import { decimals, unitOf } from '../picture/view.ts';

/** The size that gets past a bottleneck. */
function describePassing(
  { clearance, width = 0, height = 0 }: Bottleneck,
  question: RouteQuestion | undefined,
  unit: string,
): string {
  const room = (length: number): string => String(Number(describeRoom(length, decimals.value)));
  const both = (size: Size): string => `${room(size.width)} × ${room(size.height)} ${unit}`;
  if (clearance === undefined) return both({ width, height });
  const ball = `ball ${room(2 * clearance)} ${unit} across`;
  return question ? `${both(shrunkToBall(question, 2 * clearance))}, in a ${ball},` : `A ${ball}`;
}

/** Names a bottleneck that is one of the places in the form, since moving that is then the cure. */
function describeWhere({ place, clearance }: Bottleneck): string {
  // A vehicle's ends drop to the ground.
  const axes = clearance === undefined ? [0, 1] : [0, 1, 2];
  const end = places.value.findIndex(
    (given) => given && axes.every((axis) => Math.abs(given[axis] - place[axis]) < 10 ** -decimals.value),
  );
  const where = describePlace(place, decimals.value);
  return end < 0
    ? `Bottleneck at ${where}`
    : `The bottleneck is the ${end ? 'end' : 'start'} itself, at ${where}. Try a place in the open.`;
}

function adviceFor({ error }: JobInfo, question: RouteQuestion | undefined): string | undefined {
  const closeThing = 'If it is a close thing, solve the scan at a finer resolution.';
  if (!question) return `No way between the two places is wide enough. ${closeThing}`;
  if (!error?.bottlenecks) return error?.message.replaceAll('`step`', '“Step”');
  return question.way === 'ground'
    ? `Ground that the scanner never saw is not drivable. ${closeThing}`
    : closeThing;
}

/** What stops a route, and what would pass. */
export function NoRoute({ job }: { job: JobInfo }): JSX.Element {
  useRouteMarks(job, undefined);
  const question = questionOf(job);
  const bottlenecks = job.error?.bottlenecks ?? [];
  // One size may have two bottlenecks: a low one and a narrow one.
  const sizes = bottlenecks.map((bottleneck) => describePassing(bottleneck, question, unitOf(job)));
  return (
    <div class="answer">
      {[...new Set(sizes)].map((size) => (
        <p key={size} class="bottleneck">
          <strong>{size} would pass</strong>
          {bottlenecks.map(
            (bottleneck, at) =>
              sizes[at] === size && (
                <span key={at} class="hint">
                  {describeWhere(bottleneck)}
                </span>
              ),
          )}
        </p>
      ))}
      <p class="hint">{adviceFor(job, question)}</p>
    </div>
  );
}
