import { BRICK_NODES, PAGE_BRICKS, PAGE_NODES } from '../core/grid/bricks.ts';
import type { Snapshot, UsePage } from '../core/solver/engine.ts';
import { blankPage, type FieldPage } from '../core/field/field.ts';
import { pagesChangedSince } from '../core/solver/schedule.ts';
import { TimeSlicer } from '../core/time-slicer.ts';
import type { Nodes } from './nodes.ts';

interface KeptBrick {
  values: Float32Array;
  sources: Int32Array;
}

/** A snapshot that copies a brick only if the solver is about to change it before its page has been read. */
export class CpuSnapshot implements Snapshot {
  readonly schedule: Uint32Array<ArrayBuffer>;
  readonly #nodes: Nodes;
  readonly #onRelease: () => void;
  /** The pages still to be read, in order, with their bricks as they were, by slot. */
  readonly #unread: Map<number, Map<number, KeptBrick>>;
  #patched: FieldPage | undefined;

  constructor(nodes: Nodes, schedule: Uint32Array, since: number, onRelease: () => void) {
    this.schedule = schedule.slice();
    this.#nodes = nodes;
    this.#onRelease = onRelease;
    this.#unread = new Map(
      pagesChangedSince(schedule, since).map((page) => [page, new Map<number, KeptBrick>()]),
    );
  }

  /** Call it before a brick may change. */
  keep(slot: number): void {
    const kept = this.#unread.get(Math.floor(slot / PAGE_BRICKS));
    if (!kept || kept.has(slot)) return;
    const [start, end] = [slot * BRICK_NODES, (slot + 1) * BRICK_NODES];
    kept.set(slot, {
      values: this.#nodes.values.slice(start, end),
      sources: this.#nodes.sources.slice(start, end),
    });
  }

  readonly eachPage = async (use: UsePage): Promise<void> => {
    const slicer = new TimeSlicer();
    for (const [index, kept] of this.#unread) {
      this.#unread.delete(index);
      await use(this.#pageAsItWas(index, kept));
      if (slicer.isDue) await slicer.yield();
    }
  };

  release(): void {
    this.#unread.clear();
    this.#onRelease();
  }

  #pageAsItWas(index: number, kept: Map<number, KeptBrick>): FieldPage {
    const values = new Float32Array(this.#nodes.values.buffer, index * PAGE_NODES * 4, PAGE_NODES);
    const sources = new Uint32Array(this.#nodes.sources.buffer, index * PAGE_NODES * 4, PAGE_NODES);
    if (kept.size === 0) return { index, values, sources };
    const page = { ...(this.#patched ??= blankPage(index)), index };
    page.values.set(values);
    page.sources.set(sources);
    for (const [slot, brick] of kept) {
      page.values.set(brick.values, (slot % PAGE_BRICKS) * BRICK_NODES);
      page.sources.set(brick.sources, (slot % PAGE_BRICKS) * BRICK_NODES);
    }
    return page;
  }
}
