import type { ScanCursor } from '../../core/cloud.ts';
import { SITE_WORDS } from '../../core/grid/bricks.ts';
import { SITE_BATCH, type ReadingCheckpoints, type ReadingState } from '../../core/solver/engine.ts';
import { spareBuffer, takeBuffer } from '../../core/spare-buffers.ts';
import type { SiteBatch, Sites } from './sites.ts';

/** The blocks that stay in memory: 256 MiB. */
const KEPT_BLOCKS = 256;

/** The sites that a log with no storage can hold. */
export const MAX_KEPT_SITES = KEPT_BLOCKS * SITE_BATCH;

/**
 * The sites that a pass has found, so that finding a band's bricks and seeding need not decode the scan again, and a pass
 * that is interrupted can go on. After thinning they are few.
 */
export class SiteLog {
  readonly #checkpoints: ReadingCheckpoints | undefined;
  /** How far the blocks reach, up to the last whole chunk. */
  #state: ReadingState;
  /** One is absent where storage has it. */
  readonly #blocks: (Sites | undefined)[];
  /** The blocks before this are stored, and take no more sites. */
  #saved: number;
  #sites: number;
  #points: number;
  #isWhole = true;

  private constructor(state: ReadingState, checkpoints: ReadingCheckpoints | undefined) {
    this.#state = state;
    this.#checkpoints = checkpoints;
    this.#blocks = Array.from({ length: state.blocks }, () => undefined);
    [this.#saved, this.#sites, this.#points] = [state.blocks, state.sites, state.points];
  }

  /** Takes up the stored log, if that was made under the same key. */
  static async open(key: string, checkpoints: ReadingCheckpoints | undefined): Promise<SiteLog> {
    const stored = await checkpoints?.load();
    return new SiteLog(stored?.key === key ? stored : { key, blocks: 0, sites: 0, points: 0 }, checkpoints);
  }

  /** Where the pass is to go on. */
  get cursor(): ScanCursor | undefined {
    return this.#state.cursor;
  }

  get sites(): number {
    return this.#sites;
  }

  /** The points that its sites stand for. */
  get points(): number {
    return this.#points;
  }

  /** False once there were more sites than it could keep. */
  get isWhole(): boolean {
    return this.#isWhole;
  }

  /** Whether it could be saved now, with something new. */
  get canSave(): boolean {
    return (
      this.#checkpoints !== undefined &&
      this.#state.cursor !== undefined &&
      this.#state.points === this.#points
    );
  }

  add({ sites, points, next }: SiteBatch): void {
    this.#points += points;
    this.#sites += sites.length / SITE_WORDS;
    if (!this.#checkpoints && this.#blocks.length >= KEPT_BLOCKS) this.release();
    if (this.#isWhole && sites.length > 0) {
      let last = this.#blocks.length > this.#saved ? this.#blocks.at(-1) : undefined;
      if (last && last.length + sites.length <= SITE_BATCH * SITE_WORDS) this.#blocks.pop();
      else last = new Uint32Array(takeBuffer(), 0, 0);
      const block = new Uint32Array(last.buffer, 0, last.length + sites.length);
      block.set(sites, last.length);
      this.#blocks.push(block);
    }
    if (next)
      this.#state = {
        key: this.#state.key,
        cursor: next,
        blocks: this.#blocks.length,
        sites: this.#sites,
        points: this.#points,
      };
  }

  /** Stores the sites so far, which must end with a chunk. One save runs at a time. */
  async save(fraction: number): Promise<void> {
    const first = this.#saved;
    const fresh = this.#blocks.slice(first) as Sites[];
    this.#saved = this.#blocks.length;
    await this.#checkpoints!.append(this.#state, fresh, fraction);
    this.#blocks.fill(undefined, Math.max(first, KEPT_BLOCKS), first + fresh.length);
  }

  /** Each block is only on loan. */
  async *blocks(): AsyncGenerator<Sites> {
    const buffer = takeBuffer();
    for (const [index, block] of this.#blocks.entries()) {
      // Its reader may change it.
      const copy = block && new Uint32Array(buffer, 0, block.length);
      copy?.set(block!);
      yield copy ?? (await this.#checkpoints!.read(index));
    }
    spareBuffer(buffer);
  }

  release(): void {
    this.#isWhole = false;
    for (const block of this.#blocks.splice(0)) if (block) spareBuffer(block.buffer);
  }
}
