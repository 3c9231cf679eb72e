/*
 * A job that is found running with no worker either brought its worker down, or its page was reloaded or
 * closed. Only the first should count against it. A page that is going away can still write to
 * localStorage, though not to IndexedDB, so that is where it leaves word.
 */
const KEY = 'isofront/departed';
const REMEMBERED = 16;

/** The ids of the last workers whose pages went away in good order. */
export function departedWorkers(): string[] {
  try {
    return localStorage.getItem(KEY)?.split(' ') ?? [];
  } catch {
    return [];
  }
}

export function noteDeparture(worker: string): void {
  try {
    localStorage.setItem(KEY, [...departedWorkers(), worker].slice(-REMEMBERED).join(' '));
  } catch {
    // The reload then counts as one crash, and it takes three in a row to fail a job.
  }
}
