import { signal } from '@preact/signals';
import { registerSW } from 'virtual:pwa-register';
import { draft } from '../scans/draft.ts';
import { jobs } from '../queue/jobs.ts';
import { held, holdWhile, ifNoTabHeld } from '../queue/page-hold.ts';
import { inMemory } from '../queue/storage.ts';

/** Whether the app is stored, so that it opens with no network. */
export const offlineReady = signal(false);

/** A new version is on offer, or the user asked for it while a tab was held. */
export const update = signal<'offered' | 'refused'>();

/** Stores the app for offline use, and watches for a new version. */
export function followUpdates(): void {
  if (!('serviceWorker' in navigator)) return;
  holdWhile(
    () =>
      (draft.value !== undefined && draft.value.step !== 'refused') ||
      (jobs.value ?? []).some(({ state }) => inMemory.value || state === 'running' || state === 'queued'),
  );

  offlineReady.value = navigator.serviceWorker.controller !== null;
  navigator.serviceWorker.addEventListener('controllerchange', () => {
    const firstVersion = !offlineReady.value && !update.value;
    offlineReady.value = true;
    if (firstVersion) return;
    // The old version's files are gone, so a tab that stayed could not start a worker or read LAZ.
    if (held.value) update.value = 'offered';
    else location.reload();
  });
  registerSW({
    immediate: true,
    onNeedRefresh: () => (update.value = 'offered'),
    // Left out, this would reload a tab whatever it is doing.
    onNeedReload: () => undefined,
  });
}

/** Switches every tab to the new version, unless one of them has something to lose. */
export async function applyUpdate(): Promise<void> {
  const waiting = (await navigator.serviceWorker.getRegistration())?.waiting;
  const applied = await ifNoTabHeld(async () => {
    if (waiting) waiting.postMessage({ type: 'SKIP_WAITING' });
    else location.reload();
  });
  if (!applied) update.value = 'refused';
}
