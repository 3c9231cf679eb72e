import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { CloudInfo } from '../../index.ts';
import { certaintyOf } from './certainty.ts';
import { draft, startJob, type DraftPoints } from './draft.ts';
import { changeSettings, jobOptions, RESOLUTIONS, settings, type Settings } from './settings.ts';
import { describeUnit, ENGINES } from '../shell/wording.ts';
import { ChoiceField, LengthField } from '../controls/fields.tsx';
import { Warnings } from '../controls/warnings.tsx';
import { JobPlan, planJob } from './job-plan.tsx';
import { MethodField } from './method-field.tsx';

const ENGINE_CHOICES: [Settings['engine'], string][] = [
  ['auto', 'Automatic'],
  ['webgpu', ENGINES.webgpu],
  ['cpu', ENGINES.cpu],
];

/** The props that tie a field to one setting. */
function bound<Key extends keyof Settings>(
  id: Key,
): { id: Key; value: Settings[Key]; onChange: (value: Settings[Key]) => void } {
  return { id, value: settings.value[id], onChange: (value) => changeSettings({ [id]: value }) };
}

interface JobFormProps {
  name: string;
  points: DraftPoints;
  /** Absent for a scan that is not yet downloaded. */
  info?: CloudInfo;
}

/** The settings of a job, what they would make, and the start button. */
export function JobForm({ name, points, info }: JobFormProps): JSX.Element {
  const start = useRef<HTMLButtonElement>(null);
  // Also brings the form into sight on a small screen.
  useEffect(() => start.current?.focus(), [points]);

  const plan = planJob(info);
  const lengthUnit = info?.local ? 'metre' : info?.unit;
  const unit = lengthUnit ? describeUnit(lengthUnit) : 'units';
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    if (typeof plan !== 'string') void startJob(name, points);
  };
  return (
    <form onSubmit={onSubmit}>
      {info?.crop && (
        <label class="check">
          <input
            type="checkbox"
            checked={settings.value.bounds !== undefined}
            onChange={({ currentTarget }) =>
              changeSettings({ bounds: currentTarget.checked ? info.crop : undefined })
            }
          />
          Crop the stray points away
        </label>
      )}
      <ChoiceField
        {...bound('resolution')}
        label="Resolution"
        choices={RESOLUTIONS}
        disabled={settings.value.voxelSize !== undefined}
      />
      <LengthField {...bound('band')} label="Only within" placeholder="any" suffix={`${unit} of the scan`} />
      <p class="hint">Fine grids fit in memory when only the space near the scan is measured.</p>
      <MethodField />
      <ChoiceField
        {...bound('engine')}
        label="Run on"
        choices={ENGINE_CHOICES}
        value={jobOptions().engine}
        disabled={settings.value.update === 'exact'}
      />
      <details>
        <summary>More options</summary>
        <LengthField {...bound('voxelSize')} label="Grid spacing" placeholder="auto" suffix={unit} />
        <LengthField {...bound('radius')} label="Point radius" placeholder="0" suffix={unit} />
      </details>
      {typeof plan === 'string' && <p class="message error">{plan}</p>}
      {typeof plan === 'object' &&
        ('doubt' in plan ? (
          <Warnings warnings={[`If the header is right, the job will fail. ${plan.doubt}`]} />
        ) : (
          <JobPlan plan={plan} unit={lengthUnit} />
        ))}
      {info && certaintyOf(info) === 'guess' && (
        <p class="hint">The grid and its memory are not known until the job has read the scan.</p>
      )}
      {'job' in points && <p class="hint">The new job uses the scan that is already stored.</p>}
      {points instanceof URL && (
        <p class="hint">
          Start downloads the scan from {points.host} and keeps it in this browser. Its size is not known
          until then.
        </p>
      )}
      <div class="buttons">
        <button ref={start} class="primary">
          Start
        </button>
        <button type="button" onClick={() => (draft.value = undefined)}>
          Discard
        </button>
      </div>
    </form>
  );
}
