// A page as it is stored. docs/storage.md describes the format. The 256 bytes before `sources` are the kernels' to use.
import { LINK_POSITION, LINK_WORDS, NO_SOURCE } from '../build/constants';
import { addFarSite, siteAt, transposed0, transposed1, writeCompactions, zipHigh, zipLow } from '../vectors';
import { packRows, unpackRows } from './packed-rows';

const BRICKS: usize = 256;
const BRICK_BYTES: usize = 2048;
/** Where the number of listed sources is, after two bits for each node. */
const COUNT: usize = (BRICKS * 512) / 4;

/** Writes the kinds and the listed sources of one brick. Returns the end of the list. */
function packSources(sources: usize, kinds: usize, listed: usize, compactions: usize): usize {
  for (let at = sources - 256; at < sources + BRICK_BYTES - 256; at += 16) {
    const source = v128.load(at, 256);
    const x = i32x4.eq(source, v128.load(at, 252));
    const y = v128.or(x, i32x4.eq(source, v128.load(at, 224)));
    const z = v128.or(y, i32x4.eq(source, v128.load(at)));
    // A kind is the number of these that fail: its high bit is that of y, and its low bit the parity of all.
    const pairs = v128.bitselect(v128.xor(v128.xor(x, y), z), y, i32x4.splat(0xffff));
    store<u8>(kinds++, u8(~i16x8.bitmask(pairs)));
    const mask = i32x4.bitmask(z) ^ 15;
    v128.store(listed, i8x16.swizzle(source, v128.load(compactions + 16 * mask)));
    listed += 4 * popcnt(mask);
  }
  return listed;
}

function unpackSources(sources: usize, kinds: usize, listed: usize): usize {
  for (let node: usize = 0; node < 512; node++) {
    const kind = usize(load<u8>(kinds + (node >> 2)) >> u8(2 * (node & 3))) & 3;
    const at = sources + 4 * node;
    store<i32>(at, load<i32>(select(listed, at - (4 << (3 * kind)), kind === 3)));
    listed += 4 * usize(kind === 3);
  }
  return listed;
}

// @inline
function distances(x: v128, y: v128, z: v128, siteX: v128, siteY: v128, siteZ: v128): v128 {
  const dx = f64x2.sub(x, f64x2.promote_low_f32x4(siteX));
  const dy = f64x2.sub(y, f64x2.promote_low_f32x4(siteY));
  const dz = f64x2.sub(z, f64x2.promote_low_f32x4(siteZ));
  return f32x4.demote_f64x2_zero(
    f64x2.sqrt(f64x2.add(f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy)), f64x2.mul(dz, dz))),
  );
}

/** Adds to each of a brick's words the bits of the distance to its site, times `sign`. */
function addGuesses(words: usize, to: usize, sources: usize, sites: usize, link: usize, sign: i32): void {
  const left = f64x2.add(f64x2.splat(8 * f64(load<i32>(link, 4 * LINK_POSITION))), f64x2(0, 1));
  const front = f64x2.splat(8 * f64(load<i32>(link, 4 * LINK_POSITION + 4)));
  let z = f64x2.splat(8 * f64(load<i32>(link, 4 * LINK_POSITION + 8)));
  const one = f64x2.splat(1);
  const two = f64x2.splat(2);
  const signs = i32x4.splat(sign);
  for (let at: usize = 0; at < BRICK_BYTES; z = f64x2.add(z, one))
    for (let row = 0, y = front; row < 8; row++, y = f64x2.add(y, one))
      for (let half = 0, x = left; half < 2; half++, at += 16) {
        const a = siteAt(sites, load<i32>(sources + at));
        const b = siteAt(sites, load<i32>(sources + at, 4));
        const c = siteAt(sites, load<i32>(sources + at, 8));
        const d = siteAt(sites, load<i32>(sources + at, 12));
        const ab = zipLow(a, b);
        const cd = zipLow(c, d);
        const first = distances(x, y, z, ab, transposed1(ab, ab), zipHigh(a, b));
        x = f64x2.add(x, two);
        const second = distances(x, y, z, cd, transposed1(cd, cd), zipHigh(c, d));
        x = f64x2.add(x, two);
        v128.store(to + at, i32x4.add(v128.load(words + at), i32x4.mul(transposed0(first, second), signs)));
      }
}

/** Takes from each of a brick's words the one before it along each axis in turn. */
function difference(words: usize, to: usize): void {
  const zero = i32x4.splat(0);
  for (let layer: usize = 0; layer < BRICK_BYTES; layer += 256) {
    let lowBefore = zero;
    let highBefore = zero;
    for (let at = layer; at < layer + 256; at += 32) {
      const low = i32x4.sub(v128.load(words + at), layer > 0 ? v128.load(words + at - 256) : zero);
      const high = i32x4.sub(v128.load(words + at, 16), layer > 0 ? v128.load(words + at - 240) : zero);
      const a = i32x4.sub(low, lowBefore);
      const b = i32x4.sub(high, highBefore);
      lowBefore = low;
      highBefore = high;
      v128.store(to + at, i32x4.sub(a, i32x4.shuffle(zero, a, 3, 4, 5, 6)));
      v128.store(to + at, i32x4.sub(b, i32x4.shuffle(a, b, 3, 4, 5, 6)), 16);
    }
  }
}

// @inline
function runningSum(v: v128): v128 {
  const zero = i32x4.splat(0);
  const pairs = i32x4.add(v, i32x4.shuffle(zero, v, 3, 4, 5, 6));
  return i32x4.add(pairs, i32x4.shuffle(zero, pairs, 2, 3, 4, 5));
}

/** Undoes `difference`, in place. */
function accumulate(words: usize): void {
  const zero = i32x4.splat(0);
  for (let layer = words; layer < words + BRICK_BYTES; layer += 256) {
    let low = zero;
    let high = zero;
    for (let at = layer; at < layer + 256; at += 32) {
      const a = runningSum(v128.load(at));
      low = i32x4.add(low, a);
      high = i32x4.add(high, i32x4.add(runningSum(v128.load(at, 16)), i32x4.shuffle(a, a, 3, 3, 3, 3)));
      v128.store(at, i32x4.add(low, layer > words ? v128.load(at - 256) : zero));
      v128.store(at, i32x4.add(high, layer > words ? v128.load(at - 240) : zero), 16);
    }
  }
}

function prepare(sources: usize, sites: usize): void {
  memory.fill(sources - 256, u8(NO_SOURCE), 256);
  if (sites !== 0) addFarSite(sites);
}

export function encodePage(
  values: usize,
  sources: usize,
  links: usize,
  sites: usize,
  bytes: usize,
  scratch: usize,
): usize {
  prepare(sources, sites);
  writeCompactions(scratch);
  let end = bytes + COUNT + 4;
  for (let brick: usize = 0; brick < BRICKS; brick++)
    end = packSources(sources + brick * BRICK_BYTES, bytes + 128 * brick, end, scratch);
  store<usize>(bytes + COUNT, (end - bytes - COUNT - 4) / 4);
  for (let brick: usize = 0; brick < BRICKS; brick++) {
    const at = brick * BRICK_BYTES;
    if (sites !== 0)
      addGuesses(values + at, scratch, sources + at, sites, links + 4 * LINK_WORDS * brick, -1);
    else difference(values + at, scratch);
    end = packRows(scratch, end);
  }
  store<i32>(end, 0);
  return end + 4 - bytes;
}

export function decodePage(
  values: usize,
  sources: usize,
  links: usize,
  sites: usize,
  bytes: usize,
  withSources: bool,
): void {
  prepare(sources, sites);
  let listed = bytes + COUNT + 4;
  let rows = listed + 4 * load<usize>(bytes + COUNT);
  for (let brick: usize = 0; brick < BRICKS; brick++) {
    const at = brick * BRICK_BYTES;
    if (withSources) listed = unpackSources(sources + at, bytes + 128 * brick, listed);
    rows = unpackRows(values + at, rows);
    if (sites !== 0)
      addGuesses(values + at, values + at, sources + at, sites, links + 4 * LINK_WORDS * brick, 1);
    else accumulate(values + at);
  }
}
