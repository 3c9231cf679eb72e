import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { FieldDownload } from './download.tsx';

/** All that can be done with a finished field, one row for each use. */
export function FieldActions({ job }: { job: JobInfo }): JSX.Element {
  return (
    <div class="field-actions" role="group" aria-label="Use this field">
      <FieldDownload job={job} />
    </div>
  );
}
