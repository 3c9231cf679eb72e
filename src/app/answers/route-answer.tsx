import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { JobInfo, Route } from '../../index.ts';
import { AnswerDownloads } from './answer-downloads.tsx';
import { marginOf } from './margin.ts';
import { describePlace, lengthBetween } from './places.ts';
import { describeRoom } from './room.ts';
import { RouteLimits } from './route-limits.tsx';
import { useRouteMarks } from './route-marks.ts';
import { questionOf, spareInBall, type RouteQuestion } from './route-question.ts';
import { commandJob } from '../queue/jobs.ts';
import { useResult } from '../queue/use-result.ts';
import { decimals, unitOf } from '../picture/view.ts';
import { Action } from '../controls/action.tsx';
import { Facts } from '../controls/facts.tsx';
import { Segments } from '../controls/segments.tsx';
import { Warnings } from '../controls/warnings.tsx';

const KINDS = { roomiest: 'Roomiest', shortest: 'Shortest' };

/** The room that a route has, and what the thing leaves of it. */
function roomFacts(
  { minClearance, minHeadroom }: Route,
  question: RouteQuestion | undefined,
  unit: string,
): string[][] {
  const room = (length: number): string => `${describeRoom(length, decimals.value)} ${unit}`;
  if (!question) return [['Least room', room(minClearance)]];
  const across = 2 * minClearance;
  if (minHeadroom === undefined) {
    const spare = `${room(spareInBall(question, across))} to spare`;
    return [
      ['Width', spare],
      ['Height', spare],
      ['Largest ball', `${room(across)} across`],
    ];
  }
  const spare = (free: number, taken: number): string => `${room(free - taken)} to spare\nof ${room(free)}`;
  return [
    ['Width', spare(across, question.width)],
    ['Height', minHeadroom < Infinity ? spare(minHeadroom, question.height) : 'Open sky all the way'],
  ];
}

/** The end that has less room than all between, if there is one. It is judged at the precision of the card. */
function tightEnd({ path, tightest }: Route): string | undefined {
  const isAt = ([x, y, z]: Float64Array): boolean =>
    lengthBetween([x, y, z], tightest) < 10 ** -decimals.value;
  return isAt(path.subarray(0, 3)) ? 'start' : isAt(path.subarray(-3)) ? 'end' : undefined;
}

/** Where the search for the roomiest route stands, until it is done. */
function MarginState({ margin: { id, state, error } }: { margin: JobInfo }): JSX.Element {
  if (state === 'queued' || state === 'running')
    return <p class="hint">This is the shortest route. Looking for the roomiest…</p>;
  return (
    <div class="buttons">
      <p class="hint">This is the shortest route. The roomiest was not found. {error?.message}</p>
      <Action
        label="Look again"
        busyLabel="Queuing…"
        run={() => commandJob(id, state === 'paused' ? 'resume' : 'retry')}
      />
    </div>
  );
}

/** A route's figures and files: those of the roomiest way, or of the shortest. */
export function RouteAnswer({ job }: { job: JobInfo }): JSX.Element | null {
  const kind = useSignal<keyof typeof KINDS>('roomiest');
  const margin = marginOf(job);
  const shortest = useResult<Route>(job.id);
  const widest = useResult<Route>(margin?.state === 'done' ? margin.id : undefined);
  // Only the shortest was held to the size, so the other must prove that it has as much room.
  const roomiest = shortest && widest && widest.minClearance > shortest.minClearance ? widest : undefined;
  const route = (kind.value === 'roomiest' && roomiest) || shortest;
  useRouteMarks(job, route);
  if (!route) return null;
  const [unit, question] = [unitOf(job), questionOf(job)];
  const place = (at: ArrayLike<number>): string => describePlace(at, decimals.value);
  const limit = widest && (route === roomiest || !roomiest) && tightEnd(route);
  return (
    <div class="answer">
      {roomiest && (
        <Segments
          label="Which route"
          choices={KINDS}
          value={kind.value}
          onChange={(to) => (kind.value = to)}
        />
      )}
      <Facts
        facts={[
          ['Length', `${route.length.toFixed(decimals.value)} ${unit}`],
          ...roomFacts(route, question, unit),
          ['Tightest at', place(route.tightest)],
          ['From', place(route.path.subarray(0, 3))],
          ['To', place(route.path.subarray(-3))],
        ]}
      />
      {margin && margin.state !== 'done' && <MarginState margin={margin} />}
      {question && !margin && <p class="hint">This is the shortest route. Another may have more room.</p>}
      {limit && (
        <p class="hint">The {limit} itself is the tightest place. The rest of the way may have more room.</p>
      )}
      {margin && route === roomiest && (
        <Warnings warnings={margin.warnings.filter((each) => !job.warnings.includes(each))} />
      )}
      <RouteLimits way={route.minHeadroom === undefined ? 'air' : 'ground'} />
      <AnswerDownloads
        job={job}
        formats={['csv', 'obj', 'geojson', 'dxf'] as const}
        file={(format) => route.export(format)}
      />
    </div>
  );
}
