import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { JobInfo } from '../../index.ts';
import { jobs, shownJob } from '../state/jobs.ts';
import { canvasNumber, connectView, viewInfo, viewMissing } from '../state/view.ts';
import { describeJob } from '../wording.ts';
import { ViewBar } from './view-bar.tsx';
import { Welcome } from './welcome.tsx';

/** The picture, or the words that stand in for it. */
export function Stage(): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const number = canvasNumber.value;
  useEffect(() => void connectView(canvas.current!), [number]);

  const job = shownJob.value;
  const { jobId, picture, grid } = viewInfo.value;
  const pictured = job !== undefined && jobId === job.id && picture !== 'empty';
  return (
    <section class="stage" aria-label="Picture" data-picture={pictured ? picture : 'empty'}>
      <canvas
        key={number}
        ref={canvas}
        role="img"
        tabIndex={pictured ? 0 : -1}
        aria-hidden={!pictured}
        aria-label={`The distance field of ${job?.name}. Arrow keys turn it, with Shift they move it, plus and minus zoom.`}
      />
      {pictured && (
        <p class="caption">
          <strong>{job.name}</strong>
          <span class="hint">{grid?.size.join(' × ')} grid points</span>
        </p>
      )}
      {!pictured && (
        <div class="placeholder">
          {jobs.value && !job && <Welcome />}
          {viewMissing.value ? (
            <p class="message warning">{viewMissing.value}</p>
          ) : (
            job && <p>{whyEmpty(job)}</p>
          )}
        </div>
      )}
      {job && !viewMissing.value && <ViewBar />}
    </section>
  );
}

function whyEmpty(job: JobInfo): string {
  if (job.state === 'failed') return 'This job failed, so there is nothing to show.';
  if (job.state === 'cancelled') return 'This job was cancelled, so there is nothing to show.';
  const { jobId, error } = viewInfo.value;
  if (jobId === job.id && error) return error.message;
  return job.state === 'done' ? 'Drawing…' : describeJob(job);
}
