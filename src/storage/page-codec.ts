import {
  BRICK_EDGE,
  BRICK_NODES,
  FAR,
  LINK_POSITION,
  LINK_WORDS,
  PAGE_BRICKS,
  PAGE_NODES,
  type BrickLayout,
} from '../core/grid/bricks.ts';
import type { FieldPage } from '../core/field/field.ts';
import { packedRoom, packRows, unpackRows } from './packed-rows.ts';

/*
 * A stored page keeps every bit in a fraction of the bytes: IndexedDB takes longer over a byte than this takes
 * to drop one. docs/storage.md describes the format.
 */

/** What a page's values are guessed from. */
export interface PageBasis {
  layout: BrickLayout;
  /** The site table's words as floats, for a field whose values are the distances to its sources. */
  sites?: Float32Array;
}

const KIND_WORDS = PAGE_NODES / 16;
/** The word with the number of listed sources, which follow it. */
const COUNT_WORD = KIND_WORDS;

/** How many nodes back each kind of source repeats. The fourth kind is listed. */
const BACK = Int32Array.of(1, 8, 64);
const LISTED = 3;

/** Room before the nodes, which reads as no source. */
const LEAD = 64;

// Constant arrays have their addresses and lengths compiled into the loops.
const OUT = new Int32Array(COUNT_WORD + 1 + PAGE_NODES + Math.ceil(packedRoom(PAGE_NODES) / 4));
const OUT_BYTES = new DataView(OUT.buffer);
const SOURCES = new Int32Array(LEAD + PAGE_NODES).fill(-1);
const MISSES = new Int32Array(BRICK_NODES);
const GUESSES = new Float32Array(BRICK_NODES);
const GUESS_BITS = new Int32Array(GUESSES.buffer);

function wordsOf({ buffer, byteOffset }: Float32Array | Uint32Array): Int32Array {
  return new Int32Array(buffer, byteOffset, PAGE_NODES);
}

/** Writes `SOURCES` to `OUT`, and returns the bytes that they take. */
function packSources(): number {
  let end = COUNT_WORD + 1;
  let kinds = 0;
  for (let node = 0; node < PAGE_NODES; node++) {
    const source = SOURCES[node + LEAD];
    const x = +(source !== SOURCES[node + LEAD - 1]);
    const y = x & +(source !== SOURCES[node + LEAD - 8]);
    const z = y & +(source !== SOURCES[node + LEAD - 64]);
    OUT[end] = source;
    end = (end + z) | 0;
    OUT[node >> 4] = kinds = (kinds >>> 2) | ((x + y + z) << 30);
  }
  OUT[COUNT_WORD] = end - COUNT_WORD - 1;
  return 4 * end;
}

/** Reads a page's sources into `SOURCES`, and returns a copy. */
function unpackSources(words: Int32Array): Uint32Array<ArrayBuffer> {
  for (let node = 0, next = COUNT_WORD + 1; node < PAGE_NODES; node++) {
    const kind = (words[node >> 4] >> (node << 1)) & 3;
    SOURCES[node + LEAD] = kind === LISTED ? words[next++] : SOURCES[node + LEAD - BACK[kind]];
  }
  return new Uint32Array(SOURCES.buffer.slice(4 * LEAD));
}

/** Sets `GUESSES` to the distances from a brick's nodes to their `SOURCES`. */
function guessDistances({ links }: BrickLayout, sites: Float32Array, slot: number): void {
  const x = links[slot * LINK_WORDS + LINK_POSITION] * BRICK_EDGE;
  const y = links[slot * LINK_WORDS + LINK_POSITION + 1] * BRICK_EDGE;
  const z = links[slot * LINK_WORDS + LINK_POSITION + 2] * BRICK_EDGE;
  const first = LEAD + (slot % PAGE_BRICKS) * BRICK_NODES;
  for (let node = 0; node < BRICK_NODES; node++) {
    const at = SOURCES[(first + node) | 0] << 2;
    if (at < 0) {
      GUESSES[node] = FAR;
      continue;
    }
    const dx = ((x + (node & 7)) | 0) - sites[at];
    const dy = ((y + ((node >> 3) & 7)) | 0) - sites[at | 1];
    const dz = ((z + (node >> 6)) | 0) - sites[at | 2];
    GUESSES[node] = Math.sqrt(dx * dx + dy * dy + dz * dz);
  }
}

/** Takes from each of a brick's `MISSES` the one before it along each axis in turn. */
function difference(): void {
  for (let node = BRICK_NODES - 1; node >= 64; node--) MISSES[node] -= MISSES[node - 64];
  for (let node = BRICK_NODES - 1; node >= 8; node--) if (node & 56) MISSES[node] -= MISSES[node - 8];
  for (let node = BRICK_NODES - 1; node >= 1; node--) if (node & 7) MISSES[node] -= MISSES[node - 1];
}

/** Undoes `difference`. */
function accumulate(): void {
  for (let node = 1; node < BRICK_NODES; node++) if (node & 7) MISSES[node] += MISSES[node - 1];
  for (let node = 8; node < BRICK_NODES; node++) if (node & 56) MISSES[node] += MISSES[node - 8];
  for (let node = 64; node < BRICK_NODES; node++) MISSES[node] += MISSES[node - 64];
}

export function encodePage(page: FieldPage, { layout, sites }: PageBasis): ArrayBuffer {
  const bits = wordsOf(page.values);
  SOURCES.set(wordsOf(page.sources), LEAD);
  let end = packSources();
  for (let brick = 0; brick < PAGE_BRICKS; brick++) {
    MISSES.set(bits.subarray(brick * BRICK_NODES, (brick + 1) * BRICK_NODES));
    if (sites) {
      guessDistances(layout, sites, page.index * PAGE_BRICKS + brick);
      for (let node = 0; node < BRICK_NODES; node++) MISSES[node] -= GUESS_BITS[node];
    } else {
      difference();
    }
    end = packRows(MISSES, OUT_BYTES, end);
  }
  OUT_BYTES.setInt32(end, 0);
  return OUT.buffer.slice(0, end + 4);
}

/** Where the values do not depend on the sources, those are unpacked when first used. */
export function decodePage(index: number, bytes: ArrayBuffer, { layout, sites }: PageBasis): FieldPage {
  const words = new Int32Array(bytes, 0, bytes.byteLength >> 2);
  const view = new DataView(bytes);
  let sources = sites && unpackSources(words);
  const bits = new Int32Array(PAGE_NODES);
  for (let brick = 0, at = 4 * (COUNT_WORD + 1 + words[COUNT_WORD]); brick < PAGE_BRICKS; brick++) {
    at = unpackRows(MISSES, view, at);
    if (sites) {
      guessDistances(layout, sites, index * PAGE_BRICKS + brick);
      for (let node = 0; node < BRICK_NODES; node++) MISSES[node] += GUESS_BITS[node];
    } else {
      accumulate();
    }
    bits.set(MISSES, brick * BRICK_NODES);
  }
  return {
    index,
    values: new Float32Array(bits.buffer),
    get sources(): Uint32Array<ArrayBuffer> {
      return (sources ??= unpackSources(words));
    },
  };
}
