import { computed, signal, useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { JobInfo } from '../../index.ts';
import { pickingHint, requireStep, StepField, UpWarning } from './ground-fields.tsx';
import { PlaceField, requirePlace } from './place-field.tsx';
import { describePlace, parsePlace } from './places.ts';
import { takePicks, type PlaceTool } from './place-tool.ts';
import { submitJob } from '../queue/jobs.ts';
import { decimals } from '../picture/view.ts';
import { QuestionForm } from './question-form.tsx';

const LABEL = 'Ground';

const text = signal('');
const place = computed(() => parsePlace(text.value));

const groundTool: PlaceTool = {
  prompt: computed(() => (place.value ? 'Press Map the headroom' : 'Click the ground')),
  marks: computed(() => (place.value ? [{ positions: place.value }] : [])),
  pick: (click) => void (text.value = click ? describePlace(click.position, decimals.value) : text.value),
  clear: () => (text.value = ''),
};

/** A place on the ground to map. It closes once the job is queued, so that clicks read the map. */
export function HeadroomForm({ job, close }: { job: JobInfo; close: () => void }): JSX.Element {
  const step = useSignal<number>();
  useEffect(() => takePicks(groundTool), []);
  const run = async (): Promise<void> => {
    const from = requirePlace(LABEL, text.value);
    await submitJob({
      kind: 'headroom',
      name: 'Headroom',
      field: job.id,
      from,
      step: requireStep(step.value),
    });
    close();
  };
  return (
    <QuestionForm label="Map the headroom" run={run}>
      <p class="hint">
        Click the ground, or type a place on it. The map gives the free height over all the ground that joins
        it. {pickingHint()}
      </p>
      <PlaceField id="headroom-from" label={LABEL} text={text.value} onChange={(to) => (text.value = to)} />
      <StepField step={step} />
      <UpWarning />
    </QuestionForm>
  );
}
