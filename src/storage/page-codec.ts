import { PAGE_NODES } from '../core/bricks.ts';
import type { FieldPage } from '../core/field.ts';

/*
 * A stored page, in little-endian words: the values; one bit for each node, set where its source differs
 * from the node's before (and for the first); and those sources. Most nodes repeat their neighbour's source,
 * and IndexedDB takes longer over a word than this does to drop one.
 */
const FLAG_WORDS = PAGE_NODES / 32;
const SOURCES_START = PAGE_NODES + FLAG_WORDS;

const scratch = new Int32Array(SOURCES_START + PAGE_NODES + 1);

export function encodePage(page: FieldPage): ArrayBuffer {
  const sources = new Int32Array(page.sources.buffer, page.sources.byteOffset, PAGE_NODES);
  scratch.set(new Int32Array(page.values.buffer, page.values.byteOffset, PAGE_NODES));
  let end = SOURCES_START;
  let previous = ~sources[0];
  for (let word = 0; word < FLAG_WORDS; word++) {
    let flags = 0;
    for (let bit = 0; bit < 32; bit++) {
      const source = sources[32 * word + bit];
      const difference = source ^ previous;
      const differs = (difference | (0 - difference)) >>> 31;
      scratch[end] = previous = source;
      end += differs;
      flags |= differs << bit;
    }
    scratch[PAGE_NODES + word] = flags;
  }
  return scratch.buffer.slice(0, 4 * end);
}

/** The sources are unpacked when first used, as sampling and exports need only the values. */
export function decodePage(index: number, bytes: ArrayBuffer): FieldPage {
  let sources: Uint32Array<ArrayBuffer> | undefined;
  return {
    index,
    values: new Float32Array(bytes, 0, PAGE_NODES),
    get sources(): Uint32Array<ArrayBuffer> {
      return (sources ??= unpackSources(new Int32Array(bytes)));
    },
  };
}

function unpackSources(words: Int32Array): Uint32Array<ArrayBuffer> {
  const sources = new Int32Array(PAGE_NODES);
  for (let node = 0, at = SOURCES_START - 1; node < PAGE_NODES; node++) {
    at += (words[PAGE_NODES + (node >> 5)] >>> (node & 31)) & 1;
    sources[node] = words[at];
  }
  return new Uint32Array(sources.buffer);
}
