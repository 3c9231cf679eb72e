import { BRICK_EDGE, BRICK_NODES, LINK_POSITION, LINK_WORDS, SITE_WORDS, VOID_SLOT } from '../core/bricks.ts';
import type { SiteStream } from '../core/engine.ts';
import { SEED_KEY_SHIFT, SEED_STEPS, type Problem } from '../core/problem.ts';
import { BRICK, brickWord, HEADER, WAKE_WHOLE } from '../core/schedule.ts';
import { firstSiteCapacity, nextSiteCapacity } from '../core/site-table.ts';
import { NONE, type Nodes } from './nodes.ts';
import { Turns } from './turns.ts';

/** A site table of 1 GiB. */
const MAX_SITES = 2 ** 26;

/**
 * Seeds a field with the keys and the winners that the shaders find. Only a point that wins some node joins
 * the site table, and those that lose them all again are pruned when it fills.
 */
export class Seeder {
  readonly #problem: Problem;
  readonly #nodes: Nodes;
  readonly #schedule: Uint32Array;
  /** The field's values as keys: see wgsl/shared/seed.wgsl. */
  readonly #keys: Int32Array;
  /** For each slot, whether it holds a seed. */
  readonly #seeded: Uint8Array;
  #sites = new Uint32Array();
  #count = 0;

  constructor(problem: Problem, nodes: Nodes, schedule: Uint32Array) {
    this.#problem = problem;
    this.#nodes = nodes;
    this.#schedule = schedule;
    this.#keys = new Int32Array(nodes.values.buffer);
    this.#seeded = new Uint8Array(problem.layout.slots);
  }

  async seed(stream: SiteStream, signal: AbortSignal): Promise<void> {
    const turns = new Turns(signal);
    this.#sites = new Uint32Array(firstSiteCapacity(stream.points) * SITE_WORDS);
    for await (const batch of stream) {
      const capacity = this.#sites.length / SITE_WORDS;
      if (this.#count + batch.length / SITE_WORDS > capacity)
        this.#prune((kept) => nextSiteCapacity(kept, capacity, MAX_SITES));
      this.#add(batch);
      if (turns.over) await turns.next();
    }
    this.#prune((kept) => kept);
    this.#nodes.sites = new Float32Array(this.#sites.buffer);
    this.#forEachSeededBrick((slot) => this.#finish(slot));
  }

  #add(batch: Uint32Array): void {
    const positions = new Float32Array(batch.buffer, batch.byteOffset, batch.length);
    const sites = this.#sites;
    for (let at = 0; at < batch.length; at += SITE_WORDS) {
      if (!this.#lower(positions, at)) continue;
      const to = this.#count++ * SITE_WORDS;
      for (let word = 0; word < SITE_WORDS; word++) sites[to + word] = batch[at + word];
    }
  }

  /** Lowers the keys of the 4×4×4 nodes round a point, in the name of the next site. True if it won any. */
  #lower(positions: Float32Array, at: number): boolean {
    const { table, size } = this.#problem.layout;
    const limit = Math.min(this.#problem.seedKeyLimit, 2 ** 30) | 0;
    const keys = this.#keys;
    const sources = this.#nodes.sources;
    const seeded = this.#seeded;
    const site = this.#count;
    const stepsX = (positions[at] * SEED_STEPS) | 0;
    const stepsY = (positions[at + 1] * SEED_STEPS) | 0;
    const stepsZ = (positions[at + 2] * SEED_STEPS) | 0;
    const cellX = positions[at] | 0;
    const cellY = positions[at + 1] | 0;
    const cellZ = positions[at + 2] | 0;
    const firstX = Math.max(cellX - 1, 0);
    const firstY = Math.max(cellY - 1, 0);
    const firstZ = Math.max(cellZ - 1, 0);
    const lastX = Math.min(cellX + 2, size[0] * BRICK_EDGE - 1);
    const lastY = Math.min(cellY + 2, size[1] * BRICK_EDGE - 1);
    const lastZ = Math.min(cellZ + 2, size[2] * BRICK_EDGE - 1);
    let won = false;

    // Brick by brick, so that the page table is read at most eight times.
    for (let z0 = firstZ; z0 <= lastZ; z0 = (z0 | 7) + 1)
      for (let y0 = firstY; y0 <= lastY; y0 = (y0 | 7) + 1)
        for (let x0 = firstX; x0 <= lastX; x0 = (x0 | 7) + 1) {
          const slot = table[(x0 >> 3) + size[0] * ((y0 >> 3) + size[1] * (z0 >> 3))] | 0;
          if (slot === VOID_SLOT) continue;
          const x1 = Math.min(lastX, x0 | 7);
          const y1 = Math.min(lastY, y0 | 7);
          const z1 = Math.min(lastZ, z0 | 7);
          for (let z = z0; z <= z1; z++) {
            const dz = (z * SEED_STEPS - stepsZ) | 0;
            for (let y = y0; y <= y1; y++) {
              const dy = (y * SEED_STEPS - stepsY) | 0;
              const across = (Math.imul(dz, dz) + Math.imul(dy, dy)) | 0;
              const row = (slot << 9) | ((z & 7) << 6) | ((y & 7) << 3);
              for (let x = x0; x <= x1; x++) {
                const dx = (x * SEED_STEPS - stepsX) | 0;
                const key = (across + Math.imul(dx, dx)) >>> SEED_KEY_SHIFT;
                const node = row | (x & 7);
                if (key < limit && key < keys[node]) {
                  keys[node] = key;
                  sources[node] = site;
                  seeded[slot] = 1;
                  won = true;
                }
              }
            }
          }
        }
    return won;
  }

  /** Keeps the sites that some node refers to, in their order. */
  #prune(capacityFor: (kept: number) => number): void {
    const { sources } = this.#nodes;
    // One above the site's new index, or 0. Entry 0 stands for no source, and stays 0.
    const ranks = new Int32Array(this.#count + 1);
    this.#forEachSeededBrick((slot) => {
      for (let node = slot * BRICK_NODES; node < (slot + 1) * BRICK_NODES; node++)
        ranks[sources[node] + 1] = 1;
    });
    ranks[0] = 0;
    const sites = this.#sites;
    let kept = 0;
    for (let site = 0; site < this.#count; site++) {
      if (ranks[site + 1] === 0) continue;
      for (let word = 0; word < SITE_WORDS; word++)
        sites[kept * SITE_WORDS + word] = sites[site * SITE_WORDS + word];
      ranks[site + 1] = ++kept;
    }
    this.#forEachSeededBrick((slot) => {
      for (let node = slot * BRICK_NODES; node < (slot + 1) * BRICK_NODES; node++)
        sources[node] = ranks[sources[node] + 1] - 1;
    });
    this.#count = kept;
    const words = capacityFor(kept) * SITE_WORDS;
    if (words === sites.length) return;
    this.#sites = new Uint32Array(words);
    this.#sites.set(sites.subarray(0, kept * SITE_WORDS));
  }

  /** Turns a brick's keys into distances, and queues it. */
  #finish(slot: number): void {
    const { values, sources, sites } = this.#nodes;
    const { links } = this.#problem.layout;
    const place = slot * LINK_WORDS + LINK_POSITION;
    for (let node = 0; node < BRICK_NODES; node++) {
      const source = sources[slot * BRICK_NODES + node];
      if (source === NONE) continue;
      const dx = links[place] * BRICK_EDGE + (node & 7) - sites[source * SITE_WORDS];
      const dy = links[place + 1] * BRICK_EDGE + ((node >> 3) & 7) - sites[source * SITE_WORDS + 1];
      const dz = links[place + 2] * BRICK_EDGE + (node >> 6) - sites[source * SITE_WORDS + 2];
      values[slot * BRICK_NODES + node] = Math.sqrt(dx * dx + dy * dy + dz * dz);
    }
    const schedule = this.#schedule;
    schedule[brickWord(slot, BRICK.KEY)] = 0;
    schedule[brickWord(slot, BRICK.WAKE)] = WAKE_WHOLE;
    schedule[brickWord(slot, BRICK.STAMP)] = schedule[HEADER.ITERATION];
  }

  #forEachSeededBrick(visit: (slot: number) => void): void {
    this.#seeded.forEach((seeded, slot) => seeded && visit(slot));
  }
}
