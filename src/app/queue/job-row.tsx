import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { JobInfo } from '../../index.ts';
import { chosenId, hasField, isReceiving, isUnfinished, shownRoute } from './jobs.ts';
import { inMemory } from './storage.ts';
import { describeBytes, describeJob, describeShare, ENGINES, fitAnswer } from '../shell/wording.ts';
import { HeadroomAnswer } from '../answers/headroom-answer.tsx';
import { MeshAnswer } from '../answers/mesh-answer.tsx';
import { NoRoute } from '../answers/no-route.tsx';
import { RouteAnswer } from '../answers/route-answer.tsx';
import { BenchmarkFigures } from '../device/benchmark-figures.tsx';
import { DeviceFindings } from '../device/device-findings.tsx';
import { FieldActions } from '../answers/field-actions.tsx';
import { JobButtons } from './job-buttons.tsx';
import { SolveAgain } from './solve-again.tsx';
import { Warnings } from '../controls/warnings.tsx';

/** What the card of a finished job shows, for the kinds that are made from a field. */
const ANSWERS: Record<string, typeof RouteAnswer | undefined> = {
  route: RouteAnswer,
  headroom: HeadroomAnswer,
  mesh: MeshAnswer,
};

/** Scrolls to a card whenever it grows, as it does when its answer comes, until the returned function is called. */
function keepInSight(card: HTMLElement): () => void {
  const observer = new ResizeObserver(() => card.scrollIntoView({ block: 'nearest' }));
  observer.observe(card);
  return () => observer.disconnect();
}

/** A job's card. A finished field or answer unfolds only while it is the one shown. */
export function JobRow({
  job,
  shown,
  nested,
}: {
  job: JobInfo;
  shown: boolean;
  nested?: boolean;
}): JSX.Element {
  const name = job.name || 'Unnamed scan';
  const changing = job.state === 'running' || isReceiving(job);
  const finishedField = job.state === 'done' && hasField(job);
  const { kind, state } = job;
  const Answer = ANSWERS[kind];
  const derived = Answer !== undefined;
  const chosen = job.id === chosenId.value;
  const unfolded = derived && (chosen || shownRoute.value?.id === job.id);
  const answer = fitAnswer(job);
  const card = useRef<HTMLLIElement>(null);
  useEffect(() => (derived && chosen ? keepInSight(card.current!) : undefined), [derived, chosen]);
  return (
    <li
      ref={card}
      class="card job"
      data-state={state}
      data-answer={answer}
      data-nested={nested || undefined}
      aria-label={name}
    >
      <div class="job-title">
        {hasField(job) || derived ? (
          <button
            class="job-name"
            aria-current={shown || (derived && chosen)}
            onClick={() => (chosenId.value = job.id)}
          >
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
      {answer === 'no' && unfolded && <NoRoute job={job} />}
      {job.error && !answer && (job.state === 'failed' || job.state === 'paused') && (
        <p class={`message ${job.state === 'failed' ? 'error' : 'warning'}`} role="alert">
          {job.error.message}
        </p>
      )}
      {(shown || !finishedField) && <Warnings warnings={job.warnings} />}
      {shown && kind === 'distance' && <SolveAgain job={job} />}
      {job.state === 'done' && job.kind === 'benchmark' && <BenchmarkFigures id={job.id} />}
      {state === 'done' && kind === 'device-check' && <DeviceFindings id={job.id} />}
      {state === 'done' && unfolded && Answer && <Answer job={job} />}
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
