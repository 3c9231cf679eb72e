import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { chosenId, hasField, isReceiving, isUnfinished } from '../state/jobs.ts';
import { inMemory } from '../state/storage.ts';
import { describeBytes, describeJob, describeShare, ENGINES } from '../wording.ts';
import { BenchmarkFigures } from './benchmark-figures.tsx';
import { FieldActions } from './field-actions.tsx';
import { JobButtons } from './job-buttons.tsx';
import { Warnings } from './warnings.tsx';

/** A job's card. A finished field unfolds only while it is the chosen one. */
export function JobRow({ job, shown }: { job: JobInfo; shown: boolean }): JSX.Element {
  const name = job.name || 'Unnamed scan';
  const changing = job.state === 'running' || isReceiving(job);
  const finishedField = job.state === 'done' && hasField(job);
  return (
    <li class="card job" data-state={job.state} aria-label={name}>
      <div class="job-title">
        {hasField(job) ? (
          <button class="job-name" aria-current={shown} onClick={() => (chosenId.value = job.id)}>
            {name}
          </button>
        ) : (
          <strong>{name}</strong>
        )}
        <JobButtons job={job} />
      </div>
      <p class="job-status">
        {/* Progress changes too often to be read aloud. */}
        <span class="job-state" aria-live={changing ? 'off' : 'polite'}>
          {describeJob(job)}
        </span>
        {job.engine && !changing && <span class="hint">{ENGINES[job.engine]}</span>}
        {job.storedBytes > 0 && <span class="hint job-size">{describeBytes(job.storedBytes)}</span>}
      </p>
      {isUnfinished(job) && <Progress job={job} name={name} />}
      {job.error && (job.state === 'failed' || job.state === 'paused') && (
        <p class={`message ${job.state === 'failed' ? 'error' : 'warning'}`} role="alert">
          {job.error.message}
        </p>
      )}
      {(shown || !finishedField) && <Warnings warnings={job.warnings} />}
      {job.state === 'done' && job.kind === 'benchmark' && <BenchmarkFigures id={job.id} />}
      {finishedField && shown && <FieldActions job={job} />}
    </li>
  );
}

/** A pale bar for what is done, under a solid one for what would survive a crash. */
function Progress({ job, name }: { job: JobInfo; name: string }): JSX.Element {
  const saved = inMemory.value ? 0 : job.savedFraction;
  return (
    <div class="job-progress">
      <progress
        value={isReceiving(job) ? job.inputFraction : job.fraction}
        aria-label={`Progress of ${name}`}
      />
      <progress class="saved" value={saved} aria-hidden="true" />
      <span class="hint">{saved > 0 && `${describeShare(saved)} saved`}</span>
    </div>
  );
}
