import type { Snapshot, Solve, SiteSource } from '../../core/solver/engine.ts';
import { HEADER, PHASE, statusOf, type SolveStatus } from '../../core/solver/schedule.ts';
import { EXACT_BATCH, type ExactField } from './field.ts';

/** The exact method. It reads its points as it runs, so its checkpoints also say how many it has taken. */
export class ExactSolve implements Solve {
  readonly #field: ExactField;
  readonly #source: SiteSource;

  constructor(field: ExactField, source: SiteSource) {
    this.#field = field;
    this.#source = source;
  }

  async run(signal: AbortSignal, onStatus: (status: SolveStatus) => void): Promise<void> {
    signal.throwIfAborted();
    const field = this.#field;
    const { schedule } = field.arrays;
    const { points } = this.#source;
    const lower = (): Promise<void> =>
      field.lowerPending(signal, (share) => {
        const before = (schedule[HEADER.BATCHES] - 1) * EXACT_BATCH;
        const done = before + share * (schedule[HEADER.HAS_ALL] ? points - before : EXACT_BATCH);
        schedule[HEADER.REACHED] = Math.min(1, done / points) * field.layout.bricks;
        onStatus(statusOf(schedule, field.layout));
      });
    const take = async (isLast: boolean): Promise<void> => {
      await field.beginBatch(() => {
        schedule[HEADER.BATCHES]++;
        schedule[HEADER.HAS_ALL] = Number(isLast);
      });
      await lower();
    };

    await lower();
    if (!schedule[HEADER.HAS_ALL]) {
      field.dropGathered();
      for await (const sites of this.#source.from(schedule[HEADER.BATCHES] * EXACT_BATCH)) {
        signal.throwIfAborted();
        await field.gather(sites, () => take(false));
      }
      await take(true);
    }
    await field.finish();
    schedule[HEADER.PHASE] = PHASE.DONE;
    onStatus(statusOf(schedule, field.layout));
  }

  snapshot(since: number): Promise<Snapshot> {
    return this.#field.snapshot(since);
  }

  readSites(): Promise<Uint32Array<ArrayBuffer>> {
    return this.#field.readSites();
  }

  destroy(): void {
    this.#field.destroy();
  }
}
