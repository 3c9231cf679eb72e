import type { JSX } from 'preact';
import type { JobInfo } from '../../index.ts';
import { commandJob, isReceiving, isUnfinished, moveJob, movable } from './jobs.ts';
import { attempt } from '../shell/notice.ts';
import { fitAnswer } from '../shell/wording.ts';
import { Action } from '../controls/action.tsx';
import { IconButton } from '../controls/icon.tsx';

const COMMANDS = {
  pause: { label: 'Pause', busyLabel: 'Pausing…', icon: 'pause' },
  resume: { label: 'Resume', busyLabel: 'Resuming…', icon: 'resume' },
  retry: { label: 'Retry', busyLabel: 'Retrying…', icon: 'retry' },
  cancel: { label: 'Cancel', busyLabel: 'Cancelling…', icon: 'close' },
  remove: { label: 'Remove', busyLabel: 'Removing…', icon: 'remove' },
} as const;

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
  const move = (way: 'up' | 'down', past: JobInfo | undefined): JSX.Element => (
    <IconButton
      icon={way}
      label={`Move ${way}`}
      idle={!past}
      onClick={() => past && void attempt(() => moveJob(job.id, past.id))}
    />
  );
  return (
    <div class="job-buttons">
      {place >= 0 && movable.value.length > 1 && (
        <>
          {move('up', movable.value[place - 1])}
          {move('down', movable.value[place + 1])}
        </>
      )}
      {job.state !== 'done' && !isReceiving(job) && !fitAnswer(job) && button(SWITCHES[job.state])}
      {isUnfinished(job) && button('cancel')}
      {!isUnfinished(job) && button('remove')}
    </div>
  );
}
