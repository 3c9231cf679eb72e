import type { Checkpoint, Checkpoints, FieldSolve } from './engine.ts';
import { blankPage, type FieldPage } from '../field/field.ts';
import { HEADER } from './schedule.ts';

/** Checkpoints in memory, for jobs that need not outlive the process. */
export class MemoryCheckpoints implements Checkpoints {
  readonly #pages = new Map<number, FieldPage>();
  #last: Checkpoint | undefined;
  #iteration = 0;

  async load(): Promise<Checkpoint | undefined> {
    return this.#last;
  }

  async save({ header, layout, solve }: FieldSolve): Promise<void> {
    const snapshot = await solve.snapshot(this.#iteration);
    try {
      const isNew = snapshot.schedule[HEADER.SITES_CHANGED] > this.#iteration;
      const sites = await (isNew ? solve : (this.#last ?? solve)).readSites();
      const changed: FieldPage[] = [];
      await snapshot.eachPage(({ index, values, sources }) => {
        changed.push({ index, values: values.slice(), sources: sources.slice() });
      });
      for (const page of changed) this.#pages.set(page.index, page);
      this.#iteration = snapshot.schedule[HEADER.ITERATION];
      this.#last = {
        header,
        layout,
        readSites: async () => sites.slice(),
        readSchedule: async () => snapshot.schedule.slice(),
        readPage: async (index) => this.#pages.get(index) ?? blankPage(index),
      };
    } finally {
      snapshot.release();
    }
  }

  async discard(): Promise<void> {
    this.#pages.clear();
    this.#last = undefined;
    this.#iteration = 0;
  }
}
