import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { fieldOf, isDeviceJob, isUnfinished, jobs, movable, shownJob } from './jobs.ts';
import { inMemory } from './storage.ts';
import { JobRow } from './job-row.tsx';
import { StorageNote } from './storage-note.tsx';

/** A row that moves, or a button that goes, drops the focus. This gives it back, or else to the row. */
function useSteadyFocus(): void {
  const focused = document.activeElement as HTMLElement | null;
  const row = focused?.closest('.job');
  const preventScroll = !focused?.matches(':focus-visible');
  useLayoutEffect(() => {
    if (!row || document.activeElement !== document.body) return;
    (focused?.isConnected ? focused : row.querySelector('button'))?.focus({ preventScroll });
  });
}

/** The unfinished jobs in the order in which they run, and then the others, latest first, each field with its answers. */
export function JobList(): JSX.Element {
  useSteadyFocus();
  const all = jobs.value ?? [];
  const finished = all.filter((job) => !isUnfinished(job) && !isDeviceJob(job)).reverse();
  // An answer stays under the form that asked for it, unless it has a place in the queue to show.
  const answers = all
    .filter((job) => fieldOf(job) && !(isUnfinished(job) && movable.value.length > 1))
    .reverse();
  const listed = [...all.filter(isUnfinished), ...finished]
    .filter((job) => !answers.includes(job))
    .flatMap((job) => [job, ...answers.filter(({ field }) => field === job.id)]);
  return (
    <section aria-labelledby="jobs">
      <h2 id="jobs">Jobs</h2>
      {jobs.value && listed.length === 0 && !inMemory.value && (
        <p class="hint">None yet. Jobs and their results are kept in this browser.</p>
      )}
      <ul class="jobs" aria-labelledby="jobs">
        {listed.map((job) => (
          <JobRow
            key={job.id}
            job={job}
            shown={job.id === shownJob.value?.id}
            nested={answers.includes(job)}
          />
        ))}
      </ul>
      <StorageNote />
    </section>
  );
}
