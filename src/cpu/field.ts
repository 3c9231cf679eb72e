import { IsofrontError } from '../core/errors.ts';
import { BRICK_NODES, FAR, NO_SOURCE, PAGE_NODES, type BrickLayout } from '../core/grid/bricks.ts';
import type { StartingPoint } from '../core/solver/engine.ts';
import { BRICK, brickWord, HEADER, initialSchedule } from '../core/solver/schedule.ts';
import type { Heap } from './kernels/heap.ts';
import type { FieldArrays, Kernels } from './kernels/kernels.ts';
import { SiteTable } from './site-table.ts';
import { CpuSnapshot } from './snapshot.ts';

/** The arrays of a field with room for this many sites, for `allocate`. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is the plan itself.
export function fieldPlan({ links, slots }: Pick<BrickLayout, 'links' | 'slots'>, sites: number) {
  return {
    links: [Uint32Array, links.length],
    schedule: [Uint32Array, brickWord(slots, 0)],
    values: [Float32Array, slots * BRICK_NODES],
    sources: [Int32Array, slots * BRICK_NODES],
    sites: [Float32Array, 4 * sites],
  } as const;
}

/** A field in the kernels' memory, which snapshots can read while it is solved. */
export class CpuField<Arrays extends FieldArrays = FieldArrays> {
  readonly layout: BrickLayout;
  readonly arrays: Arrays;
  readonly kernels: Kernels;
  readonly shared: WebAssembly.Memory | undefined;
  readonly sites: SiteTable;
  readonly #release: () => void;
  /** The open snapshots, each with the promise of its release. */
  readonly #snapshots = new Map<CpuSnapshot, Promise<void>>();
  /** Set while the field is in a state that no snapshot may show. */
  #changing: Promise<unknown> | undefined;
  #isDestroyed = false;

  /** No node is reached at first. */
  constructor(layout: BrickLayout, heap: Heap<Arrays>) {
    this.layout = layout;
    this.arrays = heap.arrays;
    this.kernels = heap.kernels;
    this.shared = heap.shared;
    this.#release = (): void => heap.release();
    const { links, schedule, values, sources, sites } = heap.arrays;
    links.set(layout.links);
    schedule.set(initialSchedule(layout));
    values.fill(FAR, 0, BRICK_NODES);
    sources.fill(NO_SOURCE, 0, BRICK_NODES);
    this.sites = new SiteTable(sites);
  }

  async load(start: StartingPoint, sites: Uint32Array, signal: AbortSignal): Promise<void> {
    this.arrays.schedule.set(await start.readSchedule());
    this.sites.add(sites);
    await start.eachPage(({ index, values, sources }) => {
      signal.throwIfAborted();
      this.arrays.values.set(values, index * PAGE_NODES);
      this.arrays.sources.set(sources, index * PAGE_NODES);
    });
  }

  isBlank(slot: number): boolean {
    return this.arrays.schedule[brickWord(slot, BRICK.STAMP)] === 0;
  }

  /** The slots of the bricks for which `test` holds. */
  slotsWhere(test: (slot: number) => boolean): number[] {
    const slots = [];
    for (let slot = 1; slot <= this.layout.bricks; slot++) if (test(slot)) slots.push(slot);
    return slots;
  }

  /** Call it before a brick may change. */
  beforeChange(slot: number): void {
    if (this.#snapshots.size > 0) for (const snapshot of this.#snapshots.keys()) snapshot.keep(slot);
  }

  /** Notes that a brick changed in this iteration. */
  stamp(slot: number): void {
    this.arrays.schedule[brickWord(slot, BRICK.STAMP)] = this.arrays.schedule[HEADER.ITERATION];
  }

  /** Gives each node of a brick the value and source from `at` in `other`, where that is lower. `shift` is added to a source. */
  lower(slot: number, other: Pick<FieldArrays, 'values' | 'sources'>, at: number, shift: number = 0): void {
    const { values, sources } = this.arrays;
    const first = slot * BRICK_NODES;
    this.beforeChange(slot);
    let isChanged = this.isBlank(slot);
    if (isChanged && shift === 0) {
      values.set(other.values.subarray(at, at + BRICK_NODES), first);
      sources.set(other.sources.subarray(at, at + BRICK_NODES), first);
    } else {
      if (isChanged) values.fill(FAR, first, first + BRICK_NODES);
      if (isChanged) sources.fill(NO_SOURCE, first, first + BRICK_NODES);
      for (let node = 0; node < BRICK_NODES; node++) {
        if (other.values[at + node] >= values[first + node]) continue;
        values[first + node] = other.values[at + node];
        sources[first + node] = other.sources[at + node] + shift;
        isChanged = true;
      }
    }
    if (isChanged) this.stamp(slot);
  }

  /** Holds new snapshots back until `change`, which has begun, is whole. */
  async atomically(change: Promise<void>): Promise<void> {
    this.#changing = change.catch(() => undefined);
    try {
      await change;
    } finally {
      this.#changing = undefined;
    }
  }

  /** Runs a change to the site table, which no snapshot may overlap. */
  async changeSites(change: () => Promise<void>): Promise<void> {
    while (this.#snapshots.size > 0) await Promise.all(this.#snapshots.values());
    const { schedule } = this.arrays;
    schedule[HEADER.SITES_CHANGED] = ++schedule[HEADER.ITERATION];
    await this.atomically(change());
  }

  async snapshot(since: number, isLoose: boolean = false): Promise<CpuSnapshot> {
    while (this.#changing) await this.#changing;
    this.#checkAlive();
    let onRelease = (): void => undefined;
    const snapshot: CpuSnapshot = new CpuSnapshot(this.arrays, since, isLoose, () => {
      this.#snapshots.delete(snapshot);
      onRelease();
      if (this.#isDestroyed) this.destroy();
    });
    this.#snapshots.set(snapshot, new Promise((resolve) => (onRelease = resolve)));
    return snapshot;
  }

  async readSites(): Promise<Uint32Array<ArrayBuffer>> {
    while (this.#changing) await this.#changing;
    if (this.#snapshots.size === 0) this.#checkAlive();
    return this.sites.copy();
  }

  /** The memory goes to the next field once the last snapshot is released. */
  destroy(): void {
    this.#isDestroyed = true;
    if (this.#snapshots.size === 0) this.#release();
  }

  #checkAlive(): void {
    if (this.#isDestroyed) throw new IsofrontError('cancelled', 'The solve has ended.');
  }
}
