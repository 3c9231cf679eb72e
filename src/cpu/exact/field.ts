import { BRICK_EDGE, BRICK_NODES, SITE_WORDS, type BrickLayout } from '../../core/grid/bricks.ts';
import { BRICK, brickWord, HEADER, IDLE } from '../../core/solver/schedule.ts';
import { checkSiteRoom } from '../../core/solver/site-table.ts';
import { spareBuffer } from '../../core/spare-buffers.ts';
import { inOrder, type Threads } from '../../core/threads.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import { CpuField, fieldPlan } from '../field.ts';
import { listSites, stackLength } from '../kernels/candidates.ts';
import { SCRATCH_BYTES } from '../kernels/constants.ts';
import { allocate } from '../kernels/heap.ts';
import type { CandidateStack, FieldArrays } from '../kernels/kernels.ts';
import { MAX_SITES } from '../site-table.ts';
import { addDistinct } from './distinct.ts';
import { exactBoxTask } from './box-task.ts';
import { cornerOf, groupsOf } from './boxes.ts';

/** Points that lower the field together. A checkpoint counts batches, so this is part of the stored format. */
export const EXACT_BATCH = 2 ** 20;

/** The key of a brick that the last batch has yet to lower. */
const PENDING = 0;

/** The limit of a brick that has changed since it was worked out. */
const UNKNOWN = -1;

/** A field in which each node has the nearest of all the sites so far. They come in batches, each of which lowers it. */
export class ExactField extends CpuField<FieldArrays & CandidateStack> {
  readonly #reach: number;
  readonly #threads: Threads;
  /** For each slot, its highest value up to the reach. A site further away than that cannot lower it. */
  readonly #limits: Float32Array;
  #gathered = 0;

  /** At most `points` will come. A node further than `reach` from all stays unreached. */
  constructor(layout: BrickLayout, reach: number, points: number, threads: Threads) {
    const room = Math.min(points, MAX_SITES, 3 * layout.bricks * BRICK_NODES + 2 * EXACT_BATCH);
    const stack = stackLength(Math.min(points, EXACT_BATCH));
    super(
      layout,
      allocate({
        scratch: [Uint8Array, SCRATCH_BYTES],
        stack: [Float32Array, stack],
        ...fieldPlan(layout, room),
      }),
    );
    this.#reach = reach;
    this.#threads = threads;
    this.#limits = new Float32Array(layout.slots).fill(UNKNOWN);
  }

  /** Collects sites for the next batch, past the end of the table. `onFull` must begin it, and lower the field by it. */
  async gather(sites: Uint32Array, onFull: () => Promise<void>): Promise<void> {
    for (let taken = 0; taken < sites.length;) {
      if (this.#gathered === EXACT_BATCH) await onFull();
      const fitting = sites.subarray(taken, taken + (EXACT_BATCH - this.#gathered) * SITE_WORDS);
      checkSiteRoom(this.sites.count, this.#gathered + fitting.length / SITE_WORDS, MAX_SITES);
      this.sites.words.set(fitting, (this.sites.count + this.#gathered) * SITE_WORDS);
      this.#gathered += fitting.length / SITE_WORDS;
      taken += fitting.length;
    }
  }

  /** Forgets what was gathered. */
  dropGathered(): void {
    this.#gathered = 0;
  }

  /** Makes a batch of what was gathered, once the last is done. `note` is called in the same step, for the caller's own words. */
  beginBatch(note?: () => void): Promise<void> {
    const { schedule, stack } = this.arrays;
    const batch = this.sites.words.subarray(
      this.sites.count * SITE_WORDS,
      (this.sites.count + this.#gathered) * SITE_WORDS,
    );
    this.#gathered = 0;
    return this.changeSites(async () => {
      // Pruning reads every node, so it waits for enough new sites to be worth that.
      const due = 2 * schedule[HEADER.SITES_KEPT] + (this.layout.bricks * BRICK_NODES) / 8;
      if (this.sites.count > Math.min(due, MAX_SITES - 2 * EXACT_BATCH)) await this.#prune();
      schedule[HEADER.BATCH_START] = this.sites.count;
      addDistinct(this.sites, batch, stack);
      for (let slot = 1; slot <= this.layout.bricks; slot++) schedule[brickWord(slot, BRICK.KEY)] = PENDING;
      note?.();
    });
  }

  /** Lowers the bricks that the last batch has yet to, telling of the share of all bricks that is done. */
  async lowerPending(signal: AbortSignal, onProgress: (share: number) => void): Promise<void> {
    const { schedule, links, stack } = this.arrays;
    const pending = this.slotsWhere((slot) => schedule[brickWord(slot, BRICK.KEY)] === PENDING);
    if (pending.length === 0) return;
    const slicer = new TimeSlicer(signal);
    for (const slot of pending) {
      if (this.#limits[slot] === UNKNOWN) this.#limits[slot] = this.#limitOf(slot);
      if (slot % 256 === 0 && slicer.isDue) await slicer.yield();
    }
    const batch = listSites(stack, this.sites.words, schedule[HEADER.BATCH_START], this.sites.count);
    const groups = groupsOf(this, pending, batch, this.#limits);
    const results = inOrder(this.#threads, groups, async ({ slots, input }) => ({
      slots,
      found: input && { box: input.box, nodes: await this.#threads.run(exactBoxTask, input, { signal }) },
    }));
    let left = pending.length;
    for await (const { slots, found } of results) {
      schedule[HEADER.ITERATION]++;
      for (const slot of slots) {
        schedule[brickWord(slot, BRICK.KEY)] = IDLE;
        if (!found) continue;
        const { first, size } = found.box;
        const place = (axis: number): number => (cornerOf(links, slot, axis) - first[axis]) / BRICK_EDGE;
        const brick = place(0) + (size[0] / BRICK_EDGE) * (place(1) + (size[1] / BRICK_EDGE) * place(2));
        this.lower(slot, found.nodes, brick * BRICK_NODES);
        if (schedule[brickWord(slot, BRICK.STAMP)] === schedule[HEADER.ITERATION])
          this.#limits[slot] = UNKNOWN;
      }
      if (found) spareBuffer(found.nodes.values.buffer);
      left -= slots.length;
      onProgress(1 - left / this.layout.bricks);
      if (slicer.isDue || signal.aborted) await slicer.yield();
    }
  }

  /** Drops the sites that are the nearest to no node. */
  finish(): Promise<void> {
    return this.changeSites(() => this.#prune());
  }

  async #prune(): Promise<void> {
    const slots = this.slotsWhere((slot) => !this.isBlank(slot));
    // Half a renumbering could not be saved, so this is not cut short.
    await this.sites.prune(this.arrays.sources, slots, new TimeSlicer());
    for (const slot of slots) this.stamp(slot);
    this.arrays.schedule[HEADER.SITES_KEPT] = this.sites.count;
  }

  #limitOf(slot: number): number {
    if (this.isBlank(slot)) return this.#reach;
    const { values } = this.arrays;
    let highest = 0;
    for (let node = slot * BRICK_NODES, end = node + BRICK_NODES; node < end; node++)
      if (values[node] > highest) highest = values[node];
    return Math.min(highest, this.#reach);
  }
}
