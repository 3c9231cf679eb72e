import { pageIn, type FieldPage } from '../core/field/field.ts';
import { BRICK_NODES, FAR, NO_SOURCE, PAGE_BRICKS, PAGE_NODES } from '../core/grid/bricks.ts';
import type { Snapshot, UsePage } from '../core/solver/engine.ts';
import { BRICK, brickWord, pagesChangedSince } from '../core/solver/schedule.ts';
import { spareBuffer, takeBuffer } from '../core/spare-buffers.ts';
import { TimeSlicer } from '../core/time-slicer.ts';
import type { FieldArrays } from './kernels/kernels.ts';

type KeptBrick = Pick<FieldArrays, 'values' | 'sources'>;

/** A snapshot that copies a brick only if the solver is about to change it before its page has been read. */
export class CpuSnapshot implements Snapshot {
  readonly schedule: Uint32Array<ArrayBuffer>;
  readonly #field: FieldArrays;
  readonly #isLoose: boolean;
  readonly #onRelease: () => void;
  /** The pages still to be read, in order, with their bricks as they were, by slot. */
  readonly #unread: Map<number, Map<number, KeptBrick>>;

  constructor(field: FieldArrays, since: number, isLoose: boolean, onRelease: () => void) {
    this.#isLoose = isLoose;
    this.schedule = field.schedule.slice();
    this.#field = field;
    this.#onRelease = onRelease;
    this.#unread = new Map(
      pagesChangedSince(this.schedule, since).map((page) => [page, new Map<number, KeptBrick>()]),
    );
  }

  /** Call it before a brick may change. */
  keep(slot: number): void {
    const kept = this.#unread.get(Math.floor(slot / PAGE_BRICKS));
    if (!kept || this.#isLoose || kept.has(slot) || this.#isBlank(slot)) return;
    const [start, end] = [slot * BRICK_NODES, (slot + 1) * BRICK_NODES];
    kept.set(slot, {
      values: this.#field.values.slice(start, end),
      sources: this.#field.sources.slice(start, end),
    });
  }

  readonly eachPage = async (use: UsePage, wanted?: (page: number) => boolean): Promise<void> => {
    for (const index of this.#unread.keys()) if (wanted?.(index) === false) this.#unread.delete(index);
    const slicer = new TimeSlicer();
    const buffer = takeBuffer();
    for (const index of this.#unread.keys()) {
      await use(this.#readPage(index, buffer));
      if (slicer.isDue) await slicer.yield();
    }
    spareBuffer(buffer);
  };

  /** Copies a changed page, as it was, into a buffer. */
  #readPage(index: number, buffer: ArrayBuffer): FieldPage {
    const page = pageIn(buffer, index);
    const { values } = page;
    const sources = new Int32Array(buffer, page.sources.byteOffset, PAGE_NODES);
    values.set(this.#field.values.subarray(index * PAGE_NODES, (index + 1) * PAGE_NODES));
    sources.set(this.#field.sources.subarray(index * PAGE_NODES, (index + 1) * PAGE_NODES));
    for (const [slot, brick] of this.#unread.get(index) ?? []) {
      values.set(brick.values, (slot % PAGE_BRICKS) * BRICK_NODES);
      sources.set(brick.sources, (slot % PAGE_BRICKS) * BRICK_NODES);
    }
    for (let brick = 0; brick < PAGE_BRICKS; brick++) {
      if (!this.#isBlank(index * PAGE_BRICKS + brick)) continue;
      values.fill(FAR, brick * BRICK_NODES, (brick + 1) * BRICK_NODES);
      sources.fill(NO_SOURCE, brick * BRICK_NODES, (brick + 1) * BRICK_NODES);
    }
    this.#unread.delete(index);
    return page;
  }

  release(): void {
    this.#unread.clear();
    this.#onRelease();
  }

  #isBlank(slot: number): boolean {
    return this.schedule[brickWord(slot, BRICK.STAMP)] === 0;
  }
}
