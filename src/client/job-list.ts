import type { JobInfo } from '../core/job/job.ts';
import type { WorkerEvent } from '../core/job/protocol.ts';

type Listener = (jobs: JobInfo[]) => void;

/** The page's copy of the queue, kept up by the worker's events. */
export class JobList {
  readonly #listeners = new Set<Listener>();
  #jobs: JobInfo[] = [];

  receive(event: WorkerEvent): void {
    const jobs =
      event.type === 'jobs'
        ? event.jobs
        : this.#jobs.map((job) => (job.id === event.job.id ? event.job : job));
    if (event.type === 'jobs' && JSON.stringify(jobs) === JSON.stringify(this.#jobs)) return;
    this.#jobs = jobs;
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
