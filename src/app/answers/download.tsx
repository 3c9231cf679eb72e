import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { downloadField } from './downloads.ts';
import { Action } from '../controls/action.tsx';

const FORMATS = [
  { words: 'NRRD', label: 'NRRD', format: 'nrrd', gzip: false },
  { words: 'NRRD, gzip', label: 'NRRD', format: 'nrrd', gzip: true },
  { words: 'VTK', label: 'VTI', format: 'vti', gzip: false },
  { words: 'NumPy', label: 'NPY', format: 'npy', gzip: false },
] as const;

/** A finished field's file formats, and the button that saves it. */
export function FieldDownload({ job }: { job: JobInfo }): JSX.Element {
  const chosen = useSignal(0);
  const { label, format, gzip } = FORMATS[chosen.value];
  return (
    <div class="download">
      <div class="buttons">
        <select
          aria-label="File format"
          onChange={({ currentTarget }) => (chosen.value = currentTarget.selectedIndex)}
        >
          {FORMATS.map(({ words }) => (
            <option key={words}>{words}</option>
          ))}
        </select>
        <Action
          label={`Download ${label}`}
          busyLabel="Preparing…"
          run={() => downloadField(job, format, gzip)}
        />
      </div>
      {format === 'npy' && (
        <div class="buttons">
          <p class="hint">NPY does not say where the grid lies. Keep its georeference beside it.</p>
          <Action
            label="Download georeference"
            busyLabel="Preparing…"
            run={() => downloadField(job, 'json')}
          />
        </div>
      )}
    </div>
  );
}
