import { packedRoom, packRows, unpackRows } from '../core/packed-rows.ts';

/*
 * A chunk of a caller's array, with every bit kept. IndexedDB takes several times as long over a byte as this takes to
 * drop one. docs/storage.md describes the format.
 */

/** `words` suits float32 values that change slowly. `points` suits float64 x, y, z triples with a few decimals. */
export type Packing = 'words' | 'points';

/** Numbers that are packed together. */
const BLOCK = 1024;
const POINT_BLOCK_BYTES = 3 * 8 * BLOCK;

/** The most decimals that are looked for, and the byte that stands for a run that is kept as it is. */
const MAX_DECIMALS = 7;
const UNPACKED = 255;

const STEPS = new Int32Array(BLOCK);
const MISSES = new Int32Array(BLOCK);
const GUESS = new Float64Array(1);
const GUESS_WORDS = new Int32Array(GUESS.buffer);

let scratch = new Uint8Array();

/** A block of one axis: every third float64 from `first`. */
interface Axis {
  floats: Float64Array;
  words: Int32Array;
  first: number;
}

/** Fills `STEPS` and `MISSES` for values on a lattice through the first. False if one lies off it. */
function fitLattice({ floats, words, first }: Axis, perUnit: number): boolean {
  const start = floats[first];
  for (let i = 0, at = first, last = 0; i < BLOCK; i++, at += 3) {
    const place = Math.floor((floats[at] - start) * perUnit + 0.5) | 0;
    GUESS[0] = start + place / perUnit;
    const miss = (words[2 * at] - GUESS_WORDS[0]) | 0;
    if (words[2 * at + 1] !== GUESS_WORDS[1] + carryOf(GUESS_WORDS[0], miss) || (miss + 2 ** 20) >>> 21 !== 0)
      return false;
    STEPS[i] = place - last;
    MISSES[i] = miss;
    last = place;
  }
  return true;
}

/** What a high word gains when a signed number is added to its low word. */
function carryOf(low: number, added: number): number {
  return (((low & added) | ((low | added) & ~(low + added))) >>> 31) + (added >> 31);
}

function packAxis(axis: Axis, out: DataView, start: number): number {
  let decimals = Number.isFinite(axis.floats[axis.first]) ? 0 : Infinity;
  while (decimals <= MAX_DECIMALS && !fitLattice(axis, 10 ** decimals)) decimals++;
  if (decimals <= MAX_DECIMALS) {
    out.setUint8(start, decimals);
    out.setFloat64(start + 1, axis.floats[axis.first], true);
    return packRows(MISSES, out, packRows(STEPS, out, start + 9));
  }
  out.setUint8(start, UNPACKED);
  for (let word = 0; word < 2 * BLOCK; word++)
    out.setInt32(start + 1 + 4 * word, axis.words[2 * axis.first + 6 * (word >> 1) + (word & 1)], true);
  return start + 1 + 8 * BLOCK;
}

function unpackAxis({ words, first }: Axis, packed: DataView, start: number): number {
  const decimals = packed.getUint8(start);
  if (decimals === UNPACKED) {
    for (let word = 0; word < 2 * BLOCK; word++)
      words[2 * first + 6 * (word >> 1) + (word & 1)] = packed.getInt32(start + 1 + 4 * word, true);
    return start + 1 + 8 * BLOCK;
  }
  const [origin, perUnit] = [packed.getFloat64(start + 1, true), 10 ** decimals];
  const end = unpackRows(MISSES, packed, unpackRows(STEPS, packed, start + 9));
  for (let i = 0, at = first, place = 0; i < BLOCK; i++, at += 3) {
    place = (place + STEPS[i]) | 0;
    GUESS[0] = origin + place / perUnit;
    words[2 * at] = GUESS_WORDS[0] + MISSES[i];
    words[2 * at + 1] = GUESS_WORDS[1] + carryOf(GUESS_WORDS[0], MISSES[i]);
  }
  return end;
}

function packWords(words: Int32Array, first: number, out: DataView, start: number): number {
  for (let i = 0, last = 0; i < BLOCK; last = words[first + i++]) STEPS[i] = words[first + i] - last;
  return packRows(STEPS, out, start);
}

function unpackWords(words: Int32Array, first: number, packed: DataView, start: number): number {
  const end = unpackRows(STEPS, packed, start);
  for (let i = 0, last = 0; i < BLOCK; i++) words[first + i] = last = (last + STEPS[i]) | 0;
  return end;
}

/** Visits the whole blocks of some bytes, passing on the place in their packed form. Returns where both end. */
function eachBlock(
  bytes: Uint8Array,
  packing: Packing,
  packed: DataView,
  onWords: typeof packWords,
  onAxis: typeof packAxis,
): [done: number, at: number] {
  const blockBytes = packing === 'points' ? POINT_BLOCK_BYTES : 4 * BLOCK;
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  const floats = new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length >> 3);
  let [done, at] = [0, 4];
  for (; done + blockBytes <= bytes.length; done += blockBytes) {
    if (packing === 'words') at = onWords(words, done / 4, packed, at);
    else
      for (let axis = 0; axis < 3; axis++) at = onAxis({ floats, words, first: done / 8 + axis }, packed, at);
  }
  return [done, at];
}

/** `bytes` must start on a multiple of 8. */
export function packFloats(bytes: Uint8Array, packing: Packing): ArrayBuffer {
  const room = packedRoom(bytes.length / 4) + bytes.length / 512 + 16;
  if (scratch.length < room) scratch = new Uint8Array(Math.ceil(room));
  const out = new DataView(scratch.buffer);
  out.setUint32(0, bytes.length, true);
  const [done, at] = eachBlock(bytes, packing, out, packWords, packAxis);
  scratch.set(bytes.subarray(done), at);
  out.setUint32(at + bytes.length - done, 0);
  return scratch.buffer.slice(0, at + bytes.length - done + 4);
}

export function unpackFloats(packed: ArrayBuffer, packing: Packing): ArrayBuffer {
  const view = new DataView(packed);
  const bytes = new Uint8Array(view.getUint32(0, true));
  const [done, at] = eachBlock(bytes, packing, view, unpackWords, unpackAxis);
  bytes.set(new Uint8Array(packed, at, bytes.length - done), done);
  return bytes.buffer;
}
