import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { showsTimes, submitJob } from '../queue/jobs.ts';
import { changeLayers, layers } from '../picture/layers.ts';
import { valueDecimals, valueWords, viewInfo } from '../picture/view.ts';
import { describeLengths } from '../shell/wording.ts';
import { LengthField } from '../controls/fields.tsx';
import { QuestionForm } from './question-form.tsx';

/** The distance or time at which to make a mesh. Left empty, it is that of the surface in the picture. */
export function MeshForm({ job }: { job: JobInfo }): JSX.Element {
  const typed = useSignal<number>();
  const { offset } = layers.value;
  const drawn = offset === 'auto' ? viewInfo.value.offset?.value : offset;
  const preset = drawn === undefined ? undefined : Number(drawn.toFixed(valueDecimals.value));
  const [shape, quantity] = showsTimes.value ? ['Front', 'Time'] : ['Surface', 'Distance'];
  const run = async (): Promise<void> => {
    const level = typed.value ?? preset;
    if (level === undefined) throw new Error(`Type a ${quantity.toLowerCase()}.`);
    const name = `${shape} at ${describeLengths([level], valueWords.value, 6)}`;
    await submitJob({ kind: 'mesh', name, field: job.id, level });
    if (!showsTimes.value && typed.value !== undefined && level > 0) changeLayers({ offset: level });
  };
  return (
    <QuestionForm label="Make the mesh" run={run}>
      <p class="hint">
        Triangles for CAD and 3D programs.
        {preset !== undefined && ' Left empty, the distance is that of the surface in the picture.'}
      </p>
      <LengthField
        id="mesh-level"
        label={quantity}
        placeholder={String(preset ?? '')}
        suffix={showsTimes.value ? valueWords.value : `${valueWords.value} from the scan`}
        value={typed.value}
        onChange={(value) => (typed.value = value)}
      />
    </QuestionForm>
  );
}
