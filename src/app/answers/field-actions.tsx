import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { showsTimes } from '../queue/jobs.ts';
import { thinAxis } from '../picture/view.ts';
import { FieldDownload } from './download.tsx';
import { HeadroomForm } from './headroom-form.tsx';
import { MeshForm } from './mesh-form.tsx';
import { RouteForm } from './route-form.tsx';

/** All that can be done with a finished field, one row for each use. One form is open at a time. */
export function FieldActions({ job }: { job: JobInfo }): JSX.Element {
  const open = useSignal<string>();
  const question = (label: string, Form: typeof HeadroomForm): JSX.Element => (
    <div>
      <button
        class="unfold"
        aria-expanded={open.value === label}
        onClick={() => (open.value = open.value === label ? undefined : label)}
      >
        {label}
      </button>
      {open.value === label && <Form job={job} close={() => (open.value = undefined)} />}
    </div>
  );
  return (
    <div class="field-actions" role="group" aria-label="Use this field">
      <FieldDownload job={job} />
      {!showsTimes.value && question('Does it fit through?', RouteForm)}
      {!showsTimes.value && question('How much headroom?', HeadroomForm)}
      {!thinAxis.value && question(`Mesh of the ${showsTimes.value ? 'front' : 'surface'}`, MeshForm)}
    </div>
  );
}
