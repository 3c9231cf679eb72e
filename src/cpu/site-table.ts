import { BRICK_NODES, SITE_WORDS } from '../core/grid/bricks.ts';
import type { TimeSlicer } from '../core/time-slicer.ts';

/** A site table of 1 GiB. */
export const MAX_SITES = 2 ** 26;

/** Sets, one above each source of a brick, the entry of `marks` to 1. */
export function markSources(sources: Int32Array, slot: number, marks: Int32Array): void {
  for (let node = slot * BRICK_NODES, end = node + BRICK_NODES; node < end; node++)
    marks[sources[node] + 1] = 1;
}

function renumber(sources: Int32Array, slot: number, numbers: Int32Array): void {
  for (let node = slot * BRICK_NODES, end = node + BRICK_NODES; node < end; node++)
    sources[node] = numbers[sources[node] + 1];
}

/** The points that a field's nodes may refer to, in the order in which they came. */
export class SiteTable {
  count = 0;
  /** All the room that there is. */
  readonly words: Int32Array;

  constructor({ buffer, byteOffset, length }: Float32Array) {
    this.words = new Int32Array(buffer, byteOffset, length);
  }

  add(sites: Uint32Array): void {
    this.words.set(new Int32Array(sites.buffer, sites.byteOffset, sites.length), this.count * SITE_WORDS);
    this.count += sites.length / SITE_WORDS;
  }

  copy(): Uint32Array<ArrayBuffer> {
    return new Uint32Array(this.words.slice(0, this.count * SITE_WORDS).buffer);
  }

  /** Keeps the sites that `markSources` has marked, and turns each mark into the site's new index. */
  keepMarked(marks: Int32Array): void {
    const { words } = this;
    let kept = 0;
    for (let site = 0; site < this.count; site++) {
      if (marks[site + 1] === 0) continue;
      for (let word = 0; word < SITE_WORDS; word++)
        words[kept * SITE_WORDS + word] = words[site * SITE_WORDS + word];
      marks[site + 1] = kept++;
    }
    marks[0] = -1;
    this.count = kept;
  }

  /** Keeps the sites that some node of these bricks refers to. */
  async prune(sources: Int32Array, slots: number[], slicer: TimeSlicer): Promise<void> {
    const marks = new Int32Array(this.count + 1);
    const eachBrick = async (visit: typeof markSources): Promise<void> => {
      for (let i = 0; i < slots.length; i++) {
        visit(sources, slots[i], marks);
        if (i % 256 === 0 && slicer.isDue) await slicer.yield();
      }
    };
    await eachBrick(markSources);
    const before = this.count;
    this.keepMarked(marks);
    if (this.count < before) await eachBrick(renumber);
  }
}
