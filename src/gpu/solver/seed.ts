import { SITE_WORDS } from '../../core/grid/bricks.ts';
import { SITE_BATCH, type SiteStream } from '../../core/solver/engine.ts';
import { nextSiteCapacity, firstSiteCapacity } from '../../core/solver/site-table.ts';
import { maxStorageBytes } from '../device.ts';
import { createStorage } from '../field-buffers.ts';
import type { GpuGuard } from '../guard.ts';
import { readWords } from '../readback.ts';
import type { PrefixScanKernel } from '../prefix-scan/kernel.ts';
import { uploadUniform, type Stage } from '../stage.ts';
import { SEEDED_BRICKS_PER_WORKGROUP, type SeedProgram } from './programs.ts';
import type { SolverBuffers } from './solver-buffers.ts';

const SITES_PER_WORKGROUP = 64;
/** The most bricks, and the most sites, that one submission moves. */
const BRICK_SLICE = 8192;
const SITE_SLICE = 2 ** 20;

/** Seeds a field. Points are appended to the site table, and those that won no node are pruned when it fills. */
export class Seeder {
  readonly #guard: GpuGuard;
  readonly #program: SeedProgram;
  readonly #scan: PrefixScanKernel;
  readonly #buffers: SolverBuffers;
  readonly #scratch: Record<string, GPUBuffer> = {};
  #count = 0;

  constructor(guard: GpuGuard, program: SeedProgram, scan: PrefixScanKernel, buffers: SolverBuffers) {
    this.#guard = guard;
    this.#program = program;
    this.#scan = scan;
    this.#buffers = buffers;
  }

  async seed(sites: SiteStream, signal: AbortSignal): Promise<void> {
    const { device } = this.#guard;
    const { field } = this.#buffers;
    const most = Math.floor(maxStorageBytes(device) / (SITE_WORDS * 4));
    try {
      this.#guard.run(() => {
        this.#scratch.span = uploadUniform(device, 'span', new ArrayBuffer(8));
        this.#scratch.contests = createStorage(device, 'contests', 2 * Math.min(sites.points, SITE_BATCH));
        this.#adopt(createStorage(device, 'sites', firstSiteCapacity(sites.points) * SITE_WORDS));
      });
      await this.#guard.check();
      for await (const batch of sites) {
        signal.throwIfAborted();
        const count = batch.length / SITE_WORDS;
        const capacity = field.sites.size / (SITE_WORDS * 4);
        if (this.#count + count > capacity)
          await this.#prune((kept) => nextSiteCapacity(kept, capacity, most));
        this.#guard.run(() => device.queue.writeBuffer(field.sites, this.#count * SITE_WORDS * 4, batch));
        for (const stage of [this.#program.lower, this.#program.claim]) {
          this.#dispatch(stage, this.#count, count, SITE_BATCH, SITES_PER_WORKGROUP);
        }
        this.#count += count;
      }
      await this.#prune((kept) => Math.max(kept, 1));
      this.#forEachBrick(this.#program.finish);
    } finally {
      for (const buffer of Object.values(this.#scratch)) buffer.destroy();
    }
  }

  /** Keeps the sites that some node refers to, in their order, so that ties fall the same for any batching. */
  async #prune(capacityFor: (kept: number) => number): Promise<void> {
    const guard = this.#guard;
    const scratch = this.#scratch;
    guard.submit('unmark', (encoder) => encoder.clearBuffer(scratch.marks));
    this.#forEachBrick(this.#program.mark);

    // One word past the sites, so that the last rank is their number.
    const scan = guard.run(() =>
      this.#scan.bind({ input: scratch.marks, output: scratch.ranks, count: this.#count + 1 }),
    );
    guard.compute('rank sites', (pass) => scan.dispatch(pass));
    scan.destroy();
    const [kept] = await readWords(guard, { buffer: scratch.ranks, first: this.#count, count: 1 });

    scratch.kept = guard.run(() => createStorage(guard.device, 'sites', capacityFor(kept) * SITE_WORDS));
    this.#dispatch(this.#program.moveSites, 0, this.#count, SITE_SLICE, SITES_PER_WORKGROUP);
    this.#forEachBrick(this.#program.moveSources);
    guard.run(() => this.#adopt(scratch.kept));
    delete scratch.kept;
    this.#count = kept;
  }

  #adopt(sites: GPUBuffer): void {
    const { field } = this.#buffers;
    field.sites.destroy();
    field.sites = sites;
    for (const name of ['marks', 'ranks']) {
      if (name in this.#scratch) this.#scratch[name].destroy();
      this.#scratch[name] = createStorage(this.#guard.device, name, sites.size / (SITE_WORDS * 4) + 1);
    }
  }

  #forEachBrick(stage: Stage): void {
    this.#dispatch(stage, 1, this.#buffers.field.layout.bricks, BRICK_SLICE, SEEDED_BRICKS_PER_WORKGROUP);
  }

  /** Runs a stage over `count` items, a slice to a submission. */
  #dispatch(stage: Stage, first: number, count: number, slice: number, perWorkgroup: number): void {
    const guard = this.#guard;
    const bound = guard.run(() => stage.bind({ ...this.#buffers.named(), ...this.#scratch }));
    for (let done = 0; done < count; done += slice) {
      const items = Math.min(slice, count - done);
      guard.compute('seed', (pass) => {
        guard.device.queue.writeBuffer(this.#scratch.span, 0, Uint32Array.of(first + done, items));
        bound.dispatch(pass, Math.ceil(items / perWorkgroup));
      });
    }
  }
}
