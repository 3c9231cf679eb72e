import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { cancelJob, chosenId, downloadField, hasField, removeJob } from '../state/jobs.ts';
import { attempt } from '../state/notice.ts';
import { describeJob, ENGINES } from '../wording.ts';
import { BenchmarkFigures } from './benchmark-figures.tsx';
import { Warnings } from './warnings.tsx';

export function JobRow({ job, shown }: { job: JobInfo; shown: boolean }): JSX.Element {
  const unfinished = job.state === 'queued' || job.state === 'running' || job.state === 'paused';
  const name = job.name || 'Unnamed scan';
  return (
    <li class="card job" data-state={job.state}>
      {hasField(job) ? (
        <button class="job-name" aria-current={shown} onClick={() => (chosenId.value = job.id)}>
          {name}
        </button>
      ) : (
        <strong>{name}</strong>
      )}
      <p class="job-status">
        {/* A running job's words change too often to be read aloud. */}
        <span aria-live={job.state === 'running' ? 'off' : 'polite'}>{describeJob(job)}</span>
        {job.engine && <span class="hint">{ENGINES[job.engine]}</span>}
      </p>
      {unfinished && <progress value={job.fraction} aria-label={`Progress of ${name}`} />}
      {job.state === 'failed' && job.error && (
        <p class="message error" role="alert">
          {job.error.message}
        </p>
      )}
      <Warnings warnings={job.warnings} />
      {job.state === 'done' && job.kind === 'benchmark' && <BenchmarkFigures id={job.id} />}
      <div class="buttons">
        {unfinished && <Action label="Cancel" busyLabel="Cancelling…" run={() => cancelJob(job.id)} />}
        {job.state === 'done' && hasField(job) && (
          <Action label="Download NRRD" busyLabel="Preparing…" run={() => downloadField(job)} />
        )}
        {!unfinished && <Action label="Remove" busyLabel="Removing…" run={() => removeJob(job.id)} />}
      </div>
    </li>
  );
}

interface ActionProps {
  label: string;
  busyLabel: string;
  run: () => Promise<void>;
}

/** A button that ignores presses while its action runs. It is not `disabled`, which would drop the focus. */
function Action({ label, busyLabel, run }: ActionProps): JSX.Element {
  const busy = useSignal(false);
  const onClick = async (): Promise<void> => {
    if (busy.value) return;
    busy.value = true;
    await attempt(run);
    busy.value = false;
  };
  return (
    <button aria-disabled={busy.value} onClick={() => void onClick()}>
      {busy.value ? busyLabel : label}
    </button>
  );
}
