/** Browsers open six connections to a host, and hold back further requests without saying so. */
const PLACES = 4;

let taken = 0;
/** In order of arrival. */
const waiting = new Set<() => void>();

/**
 * Waits for one of this thread's places for a download. Returns the function that gives it up, which an
 * abort does too, since an aborted consumer may never come back.
 */
export async function takePlace(signal: AbortSignal | undefined): Promise<() => void> {
  signal?.throwIfAborted();
  let holding = false;
  let wake = (): void => undefined;
  const woken = new Promise<void>((resolve) => (wake = resolve));
  const enter = (): void => {
    waiting.delete(enter);
    holding = true;
    taken++;
    wake();
  };
  const leave = (): void => {
    signal?.removeEventListener('abort', leave);
    waiting.delete(enter);
    wake();
    if (!holding) return;
    holding = false;
    taken--;
    waiting.values().next().value?.();
  };
  signal?.addEventListener('abort', leave);
  if (taken < PLACES) enter();
  else waiting.add(enter);
  await woken;
  signal?.throwIfAborted();
  return leave;
}
