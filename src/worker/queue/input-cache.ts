import type { PointInput } from '../../core/cloud.ts';

/**
 * Passes the arrays of the job last submitted to its first run, which then need not read them back from storage.
 * They are held weakly: if the job has to wait, or runs in another tab, their memory is freed.
 */
export class InputCache {
  #last: { id: string; inputs: (WeakRef<PointInput> | undefined)[] } | undefined;

  offer(id: string, inputs: (PointInput | undefined)[]): void {
    this.#last = { id, inputs: inputs.map((input) => input && new WeakRef(input)) };
  }

  /** Those of a job's inputs that are still in memory, by their places. Only the first call finds any. */
  take(id: string): (PointInput | undefined)[] {
    if (this.#last?.id !== id) return [];
    const { inputs } = this.#last;
    this.#last = undefined;
    return inputs.map((input) => input?.deref());
  }
}
