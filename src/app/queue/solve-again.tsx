import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { openStored } from '../scans/draft.ts';
import { isUnfinished } from './jobs.ts';

const STRAYS = /stray points lie far from the rest/;

/** Opens the form for a new job on a distance job's stored scan. A crop is offered as soon as the job warns of strays. */
export function SolveAgain({ job }: { job: JobInfo }): JSX.Element | null {
  const hasStrays = job.warnings.some((warning) => STRAYS.test(warning));
  const hasEnded = !isUnfinished(job);
  if (!hasStrays && !hasEnded) return null;
  return (
    <div class="buttons">
      {hasStrays && (
        <button onClick={() => void openStored(job, { crop: true })}>Crop and solve again</button>
      )}
      {hasEnded && <button onClick={() => void openStored(job, { crop: false })}>Solve again</button>}
    </div>
  );
}
