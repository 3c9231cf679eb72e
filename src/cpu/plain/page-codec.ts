import {
  BRICK_EDGE,
  BRICK_NODES,
  FAR,
  LINK_POSITION,
  LINK_WORDS,
  PAGE_BRICKS,
  PAGE_NODES,
  SITE_WORDS,
} from '../../core/grid/bricks.ts';
import type { PageArrays } from '../kernels/kernels.ts';
import { packRows, unpackRows } from '../../core/packed-rows.ts';
import { NONE } from './tile.ts';

/** The word with the number of listed sources. Two bits for each node come before it, and those sources after. */
const COUNT_WORD = PAGE_NODES / 16;

/** How many nodes back each kind of source repeats. The fourth kind is listed. */
const BACK = [1, 8, 64];
const LISTED = 3;

function wordsOf({ buffer, byteOffset, byteLength }: Float32Array | Uint8Array): Int32Array {
  return new Int32Array(buffer, byteOffset, byteLength >> 2);
}

function repeated(sources: Int32Array, node: number, kind: number): number {
  return node < BACK[kind] ? NONE : sources[node - BACK[kind]];
}

function packSources(sources: Int32Array, words: Int32Array): void {
  words.fill(0, 0, COUNT_WORD + 1);
  for (let node = 0; node < PAGE_NODES; node++) {
    let kind = 0;
    while (kind < LISTED && sources[node] !== repeated(sources, node, kind)) kind++;
    words[node >> 4] |= kind << (2 * node);
    if (kind === LISTED) words[COUNT_WORD + ++words[COUNT_WORD]] = sources[node];
  }
}

function unpackSources(sources: Int32Array, words: Int32Array): void {
  for (let node = 0, next = COUNT_WORD + 1; node < PAGE_NODES; node++) {
    const kind = (words[node >> 4] >> (2 * node)) & 3;
    sources[node] = kind === LISTED ? words[next++] : repeated(sources, node, kind);
  }
}

const guess = new Float32Array(1);
const guessBits = new Int32Array(guess.buffer);

/** Adds to each of a brick's words the bits of the distance to its site, times `sign`. */
function addGuesses(
  words: Int32Array,
  { links, sources }: PageArrays,
  sites: Float32Array,
  brick: number,
  sign: number,
): void {
  const [x, y, z] = links.subarray(brick * LINK_WORDS + LINK_POSITION);
  for (let node = 0; node < BRICK_NODES; node++) {
    const at = sources[brick * BRICK_NODES + node] * SITE_WORDS;
    if (at < 0) {
      guess[0] = FAR;
    } else {
      const dx = x * BRICK_EDGE + (node & 7) - sites[at];
      const dy = y * BRICK_EDGE + ((node >> 3) & 7) - sites[at + 1];
      const dz = z * BRICK_EDGE + (node >> 6) - sites[at + 2];
      guess[0] = Math.sqrt(dx * dx + dy * dy + dz * dz);
    }
    words[node] += sign * guessBits[0];
  }
}

/** Takes from each of a brick's words the one before it along each axis in turn. */
function difference(words: Int32Array): void {
  for (const step of BACK)
    for (let node = BRICK_NODES - 1; node > 0; node--)
      if (node & (7 * step)) words[node] -= words[node - step];
}

/** Undoes `difference`. */
function accumulate(words: Int32Array): void {
  for (const step of BACK)
    for (let node = 1; node < BRICK_NODES; node++) if (node & (7 * step)) words[node] += words[node - step];
}

export function encodePage(page: PageArrays): number {
  const { bytes, sites } = page;
  const [words, view] = [wordsOf(bytes), new DataView(bytes.buffer, bytes.byteOffset)];
  packSources(page.sources, words);
  let end = 4 * (COUNT_WORD + 1 + words[COUNT_WORD]);
  for (let brick = 0; brick < PAGE_BRICKS; brick++) {
    const misses = wordsOf(page.values).slice(brick * BRICK_NODES, (brick + 1) * BRICK_NODES);
    if (sites) addGuesses(misses, page, sites, brick, -1);
    else difference(misses);
    end = packRows(misses, view, end);
  }
  view.setInt32(end, 0);
  return end + 4;
}

export function decodePage(page: PageArrays, withSources: boolean): void {
  const { bytes, sites } = page;
  const [words, view] = [wordsOf(bytes), new DataView(bytes.buffer, bytes.byteOffset)];
  if (withSources) unpackSources(page.sources, words);
  for (let brick = 0, at = 4 * (COUNT_WORD + 1 + words[COUNT_WORD]); brick < PAGE_BRICKS; brick++) {
    const bits = wordsOf(page.values).subarray(brick * BRICK_NODES, (brick + 1) * BRICK_NODES);
    at = unpackRows(bits, view, at);
    if (sites) addGuesses(bits, page, sites, brick, 1);
    else accumulate(bits);
  }
}
