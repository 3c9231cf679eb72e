import type { JSX } from 'preact';
import { attempt } from './notice.ts';
import { inMemory } from '../queue/storage.ts';
import { applyUpdate, update } from './update.ts';

export function UpdateOffer(): JSX.Element | null {
  if (!update.value) return null;
  return (
    <div class="card" role="status">
      <strong>A new version is ready</strong>
      {update.value === 'offered' ? (
        <p class="hint">Updating reloads isofront in every tab.</p>
      ) : (
        <p class="message warning">
          Not yet: this tab or another has work in hand.{' '}
          {inMemory.value ? 'Download and remove the jobs' : 'Pause the jobs or let them end'}, start or
          discard any open scan, and try again.
        </p>
      )}
      <div class="buttons">
        <button onClick={() => void attempt(applyUpdate)}>Update</button>
        <button onClick={() => (update.value = undefined)}>Later</button>
      </div>
    </div>
  );
}
