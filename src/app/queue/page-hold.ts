import { computed, effect, signal } from '@preact/signals';

/** One name for all tabs of this copy of the app, which share a service worker. */
const LOCK = `isofront/app${new URL('.', location.href).pathname}`;

const holds = signal(0);

/** Whether a reload would stop or lose something in this tab. */
export const held = computed(() => holds.value > 0);

/** Keeps every tab from updating the app, until the returned function is called. */
function hold(): () => void {
  holds.value = holds.peek() + 1;
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  // Without Web Locks, as on plain http, there is no service worker either.
  if ('locks' in navigator) navigator.locks.request(LOCK, { mode: 'shared' }, () => released).catch(release);
  return () => {
    holds.value = holds.peek() - 1;
    release();
  };
}

/** Holds the page for as long as an action runs. */
export function holdDuring<T>(action: () => Promise<T>): Promise<T> {
  const release = hold();
  return action().finally(release);
}

/** Holds the page whenever a condition on signals is true. */
export function holdWhile(condition: () => boolean): void {
  const met = computed(condition);
  effect(() => (met.value ? hold() : undefined));
}

/** Runs an action if no tab is held, and says whether it did. */
export function ifNoTabHeld(action: () => Promise<void>): Promise<boolean> {
  return navigator.locks.request(LOCK, { ifAvailable: true }, async (lock) => {
    if (lock) await action();
    return lock !== null;
  });
}
