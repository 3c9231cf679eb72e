import type { JobInfo } from '../core/job/job.ts';
import type { WorkerEvent } from '../core/job/protocol.ts';

type Listener = (jobs: JobInfo[]) => void;

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The page's copy of the queue, kept up by the worker's events. */
export class JobList {
  readonly #listeners = new Set<Listener>();
  #jobs: JobInfo[] = [];

  receive(event: WorkerEvent): void {
    if ('jobs' in event) {
      if (isSame(event.jobs, this.#jobs)) return;
      this.#jobs = event.jobs;
    } else {
      const at = this.#jobs.findIndex(({ id }) => id === ('id' in event ? event.id : event.job.id));
      const index = 'index' in event ? event.index : at;
      const isNews =
        event.type === 'progress' ? at >= 0 : !isSame(event.job, this.#jobs[at]) || (at >= 0 && at !== index);
      if (!isNews) return;
      if (at >= 0) this.#jobs.splice(at, 1);
      if (event.job) this.#jobs.splice(index, 0, event.job);
    }
    for (const listener of [...this.#listeners]) this.#tell(listener);
  }

  watch(listener: Listener): () => void {
    const own: Listener = (jobs) => listener(jobs);
    this.#listeners.add(own);
    // Not at once, so that the listener can use the function that stops it.
    queueMicrotask(() => this.#tell(own));
    return () => void this.#listeners.delete(own);
  }

  #tell(listener: Listener): void {
    try {
      if (this.#listeners.has(listener)) listener([...this.#jobs]);
    } catch (error) {
      reportError(error);
    }
  }
}
