import type { JSX } from 'preact';
import { jobs, shownJob } from '../state/jobs.ts';
import { JobRow } from './job-row.tsx';

/** The queue, newest first, so that a job appears next to where it was started. */
export function JobList(): JSX.Element {
  return (
    <section aria-labelledby="jobs">
      <h2 id="jobs">Jobs</h2>
      {jobs.value?.length === 0 && (
        <p class="hint">None yet. Jobs and their results are kept in this browser.</p>
      )}
      <ul class="jobs" aria-labelledby="jobs">
        {jobs.value?.toReversed().map((job) => (
          <JobRow key={job.id} job={job} shown={job.id === shownJob.value?.id} />
        ))}
      </ul>
    </section>
  );
}
