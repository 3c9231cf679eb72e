import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { JobInfo } from '../../index.ts';
import { pickingHint, requireStep, StepField, UpWarning } from './ground-fields.tsx';
import { PlaceField, requirePlace } from './place-field.tsx';
import { lengthBetween } from './places.ts';
import { takePicks } from './place-tool.ts';
import { changeEnds, ends, findRoute, moves, routeTool } from './route.ts';
import { ballRound, type RouteQuestion } from './route-question.ts';
import { unitWords } from '../picture/view.ts';
import { describeLengths } from '../shell/wording.ts';
import { LengthField } from '../controls/fields.tsx';
import { Option } from '../controls/option.tsx';
import { Segments } from '../controls/segments.tsx';
import { QuestionForm } from './question-form.tsx';

const ENDS = ['From', 'To'];
const WAYS = { ground: 'On the ground', air: 'Through the air' };

/** Two places, a size and a way to travel. While it is open, clicks in the picture fill in the places. */
export function RouteForm({ job }: { job: JobInfo }): JSX.Element {
  const way = useSignal<RouteQuestion['way']>('ground');
  const [width, height, step] = [useSignal<number>(), useSignal<number>(), useSignal<number>()];
  const ground = useSignal(true);
  useEffect(() => takePicks(routeTool), []);
  const inAir = way.value === 'air';
  const size = { width: width.value ?? 0, height: height.value ?? 0 };
  const hasSize = size.width > 0 && size.height > 0;
  const run = async (): Promise<void> => {
    const places = ends.value.map(({ text }, end) => requirePlace(ENDS[end], text));
    if (!hasSize) throw new Error('Type a width and a height, both above 0.');
    const choices = { step: inAir ? undefined : requireStep(step.value), ground: ground.value };
    await findRoute(job, places, { ...size, way: way.value }, choices);
  };
  const moved = moves.value.map(
    ({ end, from, to }) =>
      `the ${end ? 'end' : 'start'} by ${describeLengths([lengthBetween(from, to)], unitWords.value)}`,
  );
  const ball = hasSize ? `a ball ${describeLengths([ballRound(size)], unitWords.value)} across` : 'a ball';
  return (
    <QuestionForm label="Find a route" run={run}>
      <Segments label="How it travels" choices={WAYS} value={way.value} onChange={(to) => (way.value = to)} />
      <p class="hint">Click two places in the picture, or type them. {pickingHint()}</p>
      {ENDS.map((label, end) => (
        <PlaceField
          key={label}
          id={`route-${end}`}
          label={label}
          text={ends.value[end].text}
          onChange={(text) => changeEnds(ends.value.with(end, { text }))}
        />
      ))}
      {Object.entries({ Width: width, Height: height }).map(([label, length]) => (
        <LengthField
          key={label}
          id={`route-${label.toLowerCase()}`}
          label={label}
          placeholder=""
          suffix={unitWords.value}
          value={length.value}
          onChange={(value) => (length.value = value)}
        />
      ))}
      {inAir ? (
        <Option
          label="Solid ground"
          hint="Nothing passes beneath the scan’s lowest surface."
          on={ground.value}
          onChange={(on) => (ground.value = on)}
        />
      ) : (
        <StepField step={step} />
      )}
      <p class="hint">
        {inAir
          ? `This tests ${ball}, which holds that width and height from corner to corner. Length is not modelled.`
          : 'This tests an upright cylinder. Length and turning circle are not modelled, and unseen ground is not drivable.'}
      </p>
      {(!inAir || ground.value) && <UpWarning />}
      <p class="hint" role="status">
        {moved.length > 0 && `To make room for the ball, moved ${moved.join(' and ')} away from the scan.`}
      </p>
    </QuestionForm>
  );
}
