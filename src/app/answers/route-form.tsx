import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { JobInfo } from '../../index.ts';
import { lengthBetween, parsePlace } from './places.ts';
import { takePicks } from './place-tool.ts';
import { changeEnds, ends, findRoute, moves, routeTool } from './route.ts';
import { isFlat, unitWords } from '../picture/view.ts';
import { describeLengths } from '../shell/wording.ts';
import { LengthField } from '../controls/fields.tsx';
import { QuestionForm } from './question-form.tsx';

const ENDS = ['From', 'To'];

/** Two places and a radius. While it is open, clicks in the picture fill in the places. */
export function RouteForm({ job }: { job: JobInfo }): JSX.Element {
  const radius = useSignal<number>();
  useEffect(() => takePicks(routeTool), []);
  const run = async (): Promise<void> => {
    const places = ends.value.map((text, end) => {
      const place = parsePlace(text);
      if (place) return place;
      throw new Error(`“${ENDS[end]}” needs a place. Click the picture, or type three numbers: x, y, z.`);
    });
    if (radius.value === undefined || radius.value < 0) throw new Error('Type a radius of 0 or more.');
    await findRoute(job, places, radius.value);
  };
  const moved = moves.value.map(
    ({ end, from, to }) =>
      `the ${end ? 'end' : 'start'} by ${describeLengths([lengthBetween(from, to)], unitWords.value)}`,
  );
  return (
    <QuestionForm label="Find a route" run={run}>
      <p class="hint">
        Click two places in the picture, or type them.
        {!isFlat.value && ' To click indoors, switch Surface off and Slice on.'}
      </p>
      {ENDS.map((label, end) => (
        <div class="field" key={label}>
          <label for={`route-${end}`}>{label}</label>
          <input
            id={`route-${end}`}
            placeholder="x, y, z"
            autocomplete="off"
            value={ends.value[end]}
            onInput={({ currentTarget }) => changeEnds(ends.value.with(end, currentTarget.value))}
          />
        </div>
      ))}
      <LengthField
        id="route-radius"
        label="Radius"
        placeholder=""
        suffix={unitWords.value}
        value={radius.value}
        onChange={(value) => (radius.value = value)}
      />
      <p class="hint">
        {radius.value && radius.value > 0
          ? `Half the width of the thing. This tests a ball ${describeLengths([2 * radius.value], unitWords.value, 6)} wide.`
          : 'Half the width of the thing: if it is 2 wide, type 1.'}
      </p>
      <p class="hint" role="status">
        {moved.length > 0 && `To make room for the ball, moved ${moved.join(' and ')} away from the scan.`}
      </p>
    </QuestionForm>
  );
}
