import { SITE_WORDS } from '../../core/grid/bricks.ts';
import type { SiteTable } from '../site-table.ts';

/** The table entries of this many points are fetched together, so that the processor waits for memory once. */
const GROUP = 64;
const HASHES = new Int32Array(GROUP + 1);

/** The low bits of an entry, which hold one above the point's number among those kept. The rest are from its hash. */
const NUMBER_BITS = 21;

function mixed(word: number): number {
  const product = Math.imul(word, 0x85ebca6b);
  return product ^ (product >>> 15);
}

/**
 * Adds the first of each place in a batch, which may lie in the table's own room. The filter cannot part equal points,
 * so it would carry them all to every box. `scratch` needs four words for each point.
 */
export function addDistinct(table: SiteTable, given: Int32Array, scratch: Float32Array): void {
  const { words } = table;
  const shift = 31 - Math.ceil(Math.log2(given.length / SITE_WORDS + 1));
  const seen = new Int32Array(scratch.buffer, scratch.byteOffset, 2 ** (32 - shift)).fill(0);
  const start = table.count * SITE_WORDS;
  let end = start;
  for (let first = 0; first < given.length; first += GROUP * SITE_WORDS) {
    const last = Math.min(given.length, first + GROUP * SITE_WORDS);
    for (let at = first, i = 0; at < last; at += SITE_WORDS, i++) {
      HASHES[i] = Math.imul(mixed(mixed(given[at]) + given[at + 1]) + given[at + 2], 0x9e3779b1);
      HASHES[GROUP] |= seen[HASHES[i] >>> shift];
    }
    for (let at = first, i = 0; at < last; at += SITE_WORDS, i++) {
      const tag = HASHES[i] << NUMBER_BITS;
      let entry = HASHES[i] >>> shift;
      for (; seen[entry] !== 0; entry = (entry + 1) & (seen.length - 1)) {
        const number = seen[entry] ^ tag;
        if (number >>> NUMBER_BITS !== 0) continue;
        const held = start + (number - 1) * SITE_WORDS;
        if (
          words[held] === given[at] &&
          words[held + 1] === given[at + 1] &&
          words[held + 2] === given[at + 2]
        )
          break;
      }
      if (seen[entry] !== 0) continue;
      for (let word = 0; word < SITE_WORDS; word++) words[end++] = given[at + word];
      seen[entry] = tag | ((end - start) >> 2);
    }
  }
  table.count = end / SITE_WORDS;
}
