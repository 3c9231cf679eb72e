import {
  BRICK_EDGE,
  BRICK_NODES,
  LINK_POSITION,
  LINK_WORDS,
  SITE_WORDS,
  VOID_SLOT,
} from '../core/grid/bricks.ts';
import type { SiteStream } from '../core/solver/engine.ts';
import { SEED_KEY_SHIFT, SEED_STEPS, type Problem } from '../core/solver/problem.ts';
import { BRICK, brickWord, HEADER, WAKE_WHOLE } from '../core/solver/schedule.ts';
import { firstSiteCapacity, nextSiteCapacity } from '../core/solver/site-table.ts';
import { NONE, type Nodes } from './nodes.ts';
import { TimeSlicer } from '../core/time-slicer.ts';

/** A site table of 1 GiB. */
const MAX_SITES = 2 ** 26;

/** For four planes of nodes on each axis: their shares of a key, of a page table entry and of a node's number. */
const KEYS = new Int32Array(12);
const ENTRIES = new Int32Array(12);
const NODES = new Int32Array(12);

function setPlanes(
  axis: number,
  positions: Float32Array,
  at: number,
  bricks: number,
  entryStride: number,
): void {
  const steps = (positions[at + axis] * SEED_STEPS) | 0;
  const first = (positions[at + axis] | 0) - 1;
  for (let plane = 0; plane < 4; plane++) {
    // A plane past the grid repeats the last one inside, which does no harm.
    const place = Math.min(Math.max(first + plane, 0), bricks * BRICK_EDGE - 1);
    const offset = Math.imul(place, SEED_STEPS) - steps;
    KEYS[4 * axis + plane] = Math.imul(offset, offset) >> SEED_KEY_SHIFT;
    ENTRIES[4 * axis + plane] = Math.imul(place >> 3, entryStride);
    NODES[4 * axis + plane] = (place & 7) << (3 * axis);
  }
}

/** Negative if a key is below both the one held and the limit. */
function marginOf(key: number, held: number, limit: number): number {
  return (key - held) & (key - limit);
}

/**
 * Seeds a field with the keys and the winners that the shaders find. Only a point that wins some node joins
 * the site table, and those that lose them all again are pruned when it fills.
 */
export class Seeder {
  readonly #problem: Problem;
  readonly #nodes: Nodes;
  readonly #schedule: Uint32Array;
  /** The field's values as keys: see wgsl/solver/seed/seed.wgsl. */
  readonly #keys: Int32Array;
  /** For each slot, whether it holds a seed. */
  readonly #seeded: Uint8Array;
  #sites = new Uint32Array();
  #count = 0;

  constructor(problem: Problem, nodes: Nodes, schedule: Uint32Array) {
    this.#problem = problem;
    this.#nodes = nodes;
    this.#schedule = schedule;
    this.#keys = nodes.bits;
    this.#seeded = new Uint8Array(problem.layout.slots);
  }

  async seed(stream: SiteStream, signal: AbortSignal): Promise<void> {
    const slicer = new TimeSlicer(signal);
    this.#sites = new Uint32Array(firstSiteCapacity(stream.points) * SITE_WORDS);
    for await (const batch of stream) {
      const capacity = this.#sites.length / SITE_WORDS;
      if (this.#count + batch.length / SITE_WORDS > capacity)
        this.#prune((kept) => nextSiteCapacity(kept, capacity, MAX_SITES));
      this.#add(batch);
      if (slicer.isDue) await slicer.yield();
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
    setPlanes(0, positions, at, size[0], 1);
    setPlanes(1, positions, at, size[1], size[0]);
    setPlanes(2, positions, at, size[2], size[0] * size[1]);
    // A row lies in two bricks at the most. These are all ones for a middle node that lies in the second.
    const secondIsPast = (NODES[1] - NODES[0]) >> 31;
    const thirdIsPast = (NODES[2] - NODES[0]) >> 31;
    let won = 0;
    for (let i = 0; i < 16; i++) {
      const y = 4 | (i & 3);
      const z = 8 | (i >> 2);
      const across = (KEYS[y] + KEYS[z]) | 0;
      if (across >= limit) continue;
      const entry = (ENTRIES[y] + ENTRIES[z]) | 0;
      const left = (table[(entry + ENTRIES[0]) | 0] << 9) | NODES[y] | NODES[z];
      const right = (table[(entry + ENTRIES[3]) | 0] << 9) | NODES[y] | NODES[z];
      const first = left | NODES[0];
      const second = (left ^ ((left ^ right) & secondIsPast)) | NODES[1];
      const third = (left ^ ((left ^ right) & thirdIsPast)) | NODES[2];
      const fourth = right | NODES[3];
      // Most points of a dense scan lose everywhere, so each row is tested as a whole, with one branch.
      const a = marginOf(across + KEYS[0], keys[first], limit);
      const b = marginOf(across + KEYS[1], keys[second], limit);
      const c = marginOf(across + KEYS[2], keys[third], limit);
      const d = marginOf(across + KEYS[3], keys[fourth], limit);
      if ((a | b | c | d) >= 0) continue;
      if (a < 0) won |= this.#claim(first, across + KEYS[0]);
      if (b < 0) won |= this.#claim(second, across + KEYS[1]);
      if (c < 0) won |= this.#claim(third, across + KEYS[2]);
      if (d < 0) won |= this.#claim(fourth, across + KEYS[3]);
    }
    return won !== 0;
  }

  /** Gives a node to the next site. 0 if there is no such node. */
  #claim(node: number, key: number): number {
    if (node >> 9 === VOID_SLOT) return 0;
    this.#keys[node] = key;
    this.#nodes.sources[node] = this.#count;
    return (this.#seeded[node >> 9] = 1);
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
