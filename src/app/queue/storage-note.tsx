import type { JSX } from 'preact';
import { jobs } from './jobs.ts';
import { freeBytes, inMemory, persistent, usedBytes } from './storage.ts';
import { describeBytes } from '../shell/wording.ts';

/** What the jobs take, what is left, and how safe they are. */
export function StorageNote(): JSX.Element | null {
  if (inMemory.value) {
    return (
      <p class="storage message warning" role="status">
        This browser gives the page no storage, so jobs are lost when it is closed or reloaded. Download the
        results that you need.
      </p>
    );
  }
  if (!jobs.value?.length) return null;
  return (
    <p class="storage hint">
      {describeBytes(usedBytes.value)} used
      {freeBytes.value !== undefined && `, about ${describeBytes(freeBytes.value)} left`}.{' '}
      {persistent.value === true && 'The browser has agreed to keep jobs until you remove them.'}
      {persistent.value === false &&
        'The browser has not agreed to keep jobs for good, so download the results that matter.'}
    </p>
  );
}
