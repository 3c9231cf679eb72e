import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { JobInfo } from '../../index.ts';
import { jobs, shownJob } from '../queue/jobs.ts';
import { savePicture } from './save-picture.ts';
import {
  canvasNumber,
  connectView,
  decimals,
  followsShown,
  isFlat,
  unitWords,
  viewInfo,
  viewMissing,
} from './view.ts';
import { describeJob } from '../shell/wording.ts';
import { LayerControls } from './layer-controls.tsx';
import { Reading } from '../answers/reading.tsx';
import { ScaleBar } from './scale-bar.tsx';
import { Toolbar } from '../shell/toolbar.tsx';
import { usePicking } from './use-picking.ts';
import { Welcome } from '../scans/welcome.tsx';

const NO_WEBGPU =
  'This browser has no WebGPU, so there is no 3D picture of points or surface. Slices, maps, readings and downloads still work.';

/** The picture and its controls, or the words that stand in for it. */
export function Stage(): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const number = canvasNumber.value;
  useEffect(() => void connectView(canvas.current!), [number]);
  const picking = usePicking();

  const job = shownJob.value;
  const { picture, renderer } = viewInfo.value;
  const pictured = job !== undefined && followsShown.value && picture !== 'empty';
  const missing = viewMissing.value ?? (isFlat.value ? NO_WEBGPU : undefined);
  return (
    <section
      class="stage"
      aria-label="Picture"
      data-picture={pictured ? picture : 'empty'}
      data-renderer={renderer}
    >
      {job && !viewMissing.value && (
        <Toolbar save={() => savePicture(job.name, canvas.current!.clientWidth)} />
      )}
      <canvas
        key={number}
        ref={canvas}
        role="application"
        tabIndex={pictured ? 0 : -1}
        aria-hidden={!pictured}
        aria-label={`The picture of ${job?.name}. Arrow keys turn it, with Shift they move it, plus and minus zoom, and Enter picks the place in its middle.`}
        {...picking}
      />
      <div class="crosshair" />
      {pictured && <Caption job={job} />}
      {pictured && <Reading />}
      {pictured && <ScaleBar />}
      {!pictured && (
        <div class="placeholder">
          {jobs.value && !job && <Welcome />}
          {job && !viewMissing.value && <p>{whyEmpty(job)}</p>}
        </div>
      )}
      <div class="dock">
        {followsShown.value && <LayerControls />}
        {missing && <p class="message warning">{missing}</p>}
      </div>
    </section>
  );
}

function Caption({ job }: { job: JobInfo }): JSX.Element {
  const { grid, points, error } = viewInfo.value;
  const count = (figure: number): string => figure.toLocaleString('en');
  return (
    <p class="caption">
      <strong>{job.name}</strong>
      <span class="hint">
        {job.state === 'done' && grid
          ? `Grid spacing ${[...new Set(grid.spacing.map((step) => Math.abs(step).toFixed(decimals.value)))].join(' × ')} ${unitWords.value}`
          : describeJob(job)}
      </span>
      {points && points.shown < points.total && (
        <span class="hint">
          Showing {count(points.shown)} of {count(points.total)} points. Distances use them all.
        </span>
      )}
      {error && <span class="message error">{error.message}</span>}
    </p>
  );
}

function whyEmpty(job: JobInfo): string {
  if (job.state === 'failed') return 'This job failed, so there is nothing to show.';
  if (job.state === 'cancelled') return 'This job was cancelled, so there is nothing to show.';
  const { error } = viewInfo.value;
  if (followsShown.value && error) return error.message;
  return job.state === 'done' ? 'Drawing…' : describeJob(job);
}
