import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { commandJob, isReceiving, isUnfinished, moveJob, movable } from '../state/jobs.ts';
import { attempt } from '../state/notice.ts';
import { Action } from './action.tsx';

const COMMANDS = {
  pause: { label: 'Pause', busyLabel: 'Pausing…' },
  resume: { label: 'Resume', busyLabel: 'Resuming…' },
  retry: { label: 'Retry', busyLabel: 'Retrying…' },
  cancel: { label: 'Cancel', busyLabel: 'Cancelling…' },
  remove: { label: 'Remove', busyLabel: 'Removing…' },
};

/** The command that stops a job for now, or sets it going again. */
const SWITCHES = {
  queued: 'pause',
  running: 'pause',
  paused: 'resume',
  failed: 'retry',
  cancelled: 'retry',
} as const;

/** What can be done with a job as it stands. */
export function JobButtons({ job }: { job: JobInfo }): JSX.Element {
  const button = (command: keyof typeof COMMANDS): JSX.Element => (
    <Action {...COMMANDS[command]} run={() => commandJob(job.id, command)} />
  );
  const place = movable.value.findIndex(({ id }) => id === job.id);
  return (
    <div class="buttons">
      {job.state !== 'done' && !isReceiving(job) && button(SWITCHES[job.state])}
      {isUnfinished(job) && button('cancel')}
      {!isUnfinished(job) && button('remove')}
      {place >= 0 && movable.value.length > 1 && (
        <span class="moves">
          <Move job={job} past={movable.value[place - 1]} label="Move up" path="M3 10l5-5 5 5" />
          <Move job={job} past={movable.value[place + 1]} label="Move down" path="M3 6l5 5 5-5" />
        </span>
      )}
    </div>
  );
}

interface MoveProps {
  job: JobInfo;
  /** The neighbour to pass. There is none at the end of the queue. */
  past: JobInfo | undefined;
  label: string;
  path: string;
}

function Move({ job, past, label, path }: MoveProps): JSX.Element {
  return (
    <button
      aria-label={label}
      title={label}
      aria-disabled={!past}
      onClick={() => past && void attempt(() => moveJob(job.id, past.id))}
    >
      <svg viewBox="0 0 16 16" width={16} height={16} aria-hidden="true">
        <path d={path} />
      </svg>
    </button>
  );
}
