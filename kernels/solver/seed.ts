// Seeding, with the keys and the winners of wgsl/solver/seed. While it lasts, a brick's values are its keys.
import { FAR, NO_SOURCE, SEED_KEY_SHIFT, SEED_STEPS } from '../build/constants';
import { siteAt, squaredLength, transposed0, transposed1, zipHigh, zipLow } from '../vectors';
import { BRICK_SHIFT, cornerOf, sites, sources, values } from './field';

/** Above every key, even as one of its three terms. */
const NO_KEY: i32 = 0x5d800000;

let keyLimit: i32 = 0;
let nextSlot: i32 = 0;
let endSlot: i32 = 0;

/** Readies a brick that no point has touched, first giving it a slot if it has none and one is spare. */
function open(entry: usize, opened: usize): i32 {
  let slot = load<i32>(entry);
  if (slot === 0) {
    if (nextSlot++ >= endSlot) return 0;
    slot = nextSlot - 1;
    store<i32>(entry, slot);
  }
  store<u8>(opened + slot, 1);
  const first = usize(slot) << BRICK_SHIFT;
  for (let at = first; at < first + 2048; at += 16) {
    v128.store(values + at, i32x4.splat(keyLimit));
    v128.store(sources + at, i32x4.splat(NO_SOURCE));
  }
  return slot;
}

/** The address of the keys of a page table's entry. */
// @inline
function keysOf(entry: usize, opened: usize): usize {
  let slot = load<i32>(entry);
  if (load<u8>(opened + slot) === 0) slot = open(entry, opened);
  return values + (usize(slot) << BRICK_SHIFT);
}

/** Four planes' shares of a key. */
// @inline
function sharesOf(places: v128, steps: v128): v128 {
  const offsets = i32x4.sub(i32x4.mul(places, i32x4.splat(SEED_STEPS)), steps);
  return i32x4.shr_s(i32x4.mul(offsets, offsets), SEED_KEY_SHIFT);
}

// @inline
function claimRow(at: usize, toSources: usize, key: v128, site: v128): void {
  const held = v128.load(at);
  v128.store(at, i32x4.min_s(held, key));
  v128.store(at + toSources, v128.bitselect(site, v128.load(at + toSources), i32x4.lt_s(key, held)));
}

/** Lowers four rows. Most points of a dense scan lose everywhere, so they are tested with one branch. */
// @inline
function lowerLayer(a: usize, b: usize, c: usize, d: usize, keys: v128, ys: v128, site: v128): void {
  const keyA = i32x4.add(keys, i32x4.shuffle(ys, ys, 0, 0, 0, 0));
  const keyB = i32x4.add(keys, i32x4.shuffle(ys, ys, 1, 1, 1, 1));
  const keyC = i32x4.add(keys, i32x4.shuffle(ys, ys, 2, 2, 2, 2));
  const keyD = i32x4.add(keys, i32x4.shuffle(ys, ys, 3, 3, 3, 3));
  const wins = v128.or(
    v128.or(i32x4.lt_s(keyA, v128.load(a)), i32x4.lt_s(keyB, v128.load(b))),
    v128.or(i32x4.lt_s(keyC, v128.load(c)), i32x4.lt_s(keyD, v128.load(d))),
  );
  if (!v128.any_true(wins)) return;
  const toSources = sources - values;
  claimRow(a, toSources, keyA, site);
  claimRow(b, toSources, keyB, site);
  claimRow(c, toSources, keyC, site);
  claimRow(d, toSources, keyD, site);
}

/** The four planes from `first`. One past the grid repeats the last inside, which does no harm. */
// @inline
function planesFrom(first: v128, bricks: i32): v128 {
  return i32x4.min_s(
    i32x4.max_s(i32x4.add(first, i32x4(0, 1, 2, 3)), i32x4.splat(0)),
    i32x4.splat(8 * bricks - 1),
  );
}

function seedSite(index: i32, table: usize, nx: i32, ny: i32, nz: i32, opened: usize): void {
  const position = siteAt(sites, index);
  // Adding 2²³ leaves a float's whole part in its low bits, which is quicker than the saturating conversion.
  const big = f32x4.splat(8388608);
  const floor = f32x4.floor(position);
  const whole = i32x4.sub(f32x4.add(floor, big), big);
  const part = f32x4.floor(f32x4.mul(f32x4.sub(position, floor), f32x4.splat(f32(SEED_STEPS))));
  const steps = i32x4.add(i32x4.mul(whole, i32x4.splat(SEED_STEPS)), i32x4.sub(f32x4.add(part, big), big));
  const first = i32x4.sub(whole, i32x4.splat(1));
  const y = planesFrom(i32x4.shuffle(first, first, 1, 1, 1, 1), ny);
  const z = planesFrom(i32x4.shuffle(first, first, 2, 2, 2, 2), nz);
  const ys = sharesOf(y, i32x4.shuffle(steps, steps, 1, 1, 1, 1));
  const zs = sharesOf(z, i32x4.shuffle(steps, steps, 2, 2, 2, 2));
  const y0 = i32x4.extract_lane(y, 0) >> 3;
  const y1 = i32x4.extract_lane(y, 3) >> 3;
  const z0 = i32x4.extract_lane(z, 0) >> 3;
  const z1 = i32x4.extract_lane(z, 3) >> 3;
  const rows = i32x4.shl(v128.and(y, i32x4.splat(7)), 5);
  const layers = i32x4.shl(v128.and(z, i32x4.splat(7)), 8);
  const inFirstY = i32x4.eq(i32x4.shr_s(y, 3), i32x4.splat(y0));
  const inFirstZ = i32x4.eq(i32x4.shr_s(z, 3), i32x4.splat(z0));
  const site = i32x4.splat(index);
  const left = i32x4.extract_lane(first, 0);
  // Rows are taken in aligned fours, so a point's window covers one or two.
  for (let x = max(left, 0) & ~3, end = min(left + 4, 8 * nx); x < end; x += 4) {
    const places = i32x4.add(i32x4.splat(x), i32x4(0, 1, 2, 3));
    const inside = v128.and(i32x4.sub(places, i32x4.splat(left)), i32x4.splat(~3));
    const shares = sharesOf(places, i32x4.shuffle(steps, steps, 0, 0, 0, 0));
    const xs = v128.bitselect(shares, i32x4.splat(NO_KEY), i32x4.eq(inside, i32x4.splat(0)));
    const column = table + 4 * (x >> 3);
    const along = i32x4.add(layers, i32x4.splat(4 * (x & 7)));
    const front = v128.bitselect(
      i32x4.splat(i32(keysOf(column + 4 * nx * (y0 + ny * z0), opened))),
      i32x4.splat(i32(keysOf(column + 4 * nx * (y1 + ny * z0), opened))),
      inFirstY,
    );
    const rear = v128.bitselect(
      i32x4.splat(i32(keysOf(column + 4 * nx * (y0 + ny * z1), opened))),
      i32x4.splat(i32(keysOf(column + 4 * nx * (y1 + ny * z1), opened))),
      inFirstY,
    );
    let restKeys = zs;
    let restAlong = along;
    let restInFirst = inFirstZ;
    for (let layer = 0; layer < 4; layer++) {
      const bricks = v128.bitselect(front, rear, i32x4.shuffle(restInFirst, restInFirst, 0, 0, 0, 0));
      const at = i32x4.add(i32x4.add(bricks, rows), i32x4.shuffle(restAlong, restAlong, 0, 0, 0, 0));
      const keys = i32x4.add(xs, i32x4.shuffle(restKeys, restKeys, 0, 0, 0, 0));
      lowerLayer(
        i32x4.extract_lane(at, 0),
        i32x4.extract_lane(at, 1),
        i32x4.extract_lane(at, 2),
        i32x4.extract_lane(at, 3),
        keys,
        ys,
        site,
      );
      restKeys = i32x4.shuffle(restKeys, restKeys, 1, 2, 3, 0);
      restAlong = i32x4.shuffle(restAlong, restAlong, 1, 2, 3, 0);
      restInFirst = i32x4.shuffle(restInFirst, restInFirst, 1, 2, 3, 0);
    }
  }
}

export function seed(
  first: i32,
  end: i32,
  table: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  opened: usize,
  limit: i32,
  spareSlots: i32,
): i32 {
  keyLimit = limit;
  nextSlot = 1;
  endSlot = 1 + spareSlots;
  // No key is below 0, so the void slot takes none.
  memory.fill(values, 0, 2048);
  for (let index = first; index < end; index++) seedSite(index, table, nx, ny, nz, opened);
  for (let at = values; at < values + 2048; at += 16) v128.store(at, f32x4.splat(FAR));
  return nextSlot - 1;
}

export function finishSeeds(slot: i32): bool {
  const first = usize(slot) << BRICK_SHIFT;
  const left = f32x4.add(f32x4.splat(f32(cornerOf(slot, 0))), f32x4(0, 1, 2, 3));
  const front = cornerOf(slot, 1);
  const bottom = cornerOf(slot, 2);
  let all = i32x4.splat(NO_SOURCE);
  for (let node = 0; node < 512; node += 4) {
    const at = sources + first + 4 * node;
    all = v128.and(all, v128.load(at));
    const a = siteAt(sites, load<i32>(at));
    const b = siteAt(sites, load<i32>(at, 4));
    const c = siteAt(sites, load<i32>(at, 8));
    const d = siteAt(sites, load<i32>(at, 12));
    const x = f32x4.sub(f32x4.add(left, f32x4.splat(f32(node & 7))), transposed0(zipLow(a, b), zipLow(c, d)));
    const y = f32x4.sub(f32x4.splat(f32(front + ((node >> 3) & 7))), transposed1(zipLow(a, b), zipLow(c, d)));
    const z = f32x4.sub(f32x4.splat(f32(bottom + (node >> 6))), transposed0(zipHigh(a, b), zipHigh(c, d)));
    v128.store(values + first + 4 * node, f32x4.sqrt(squaredLength(x, y, z)));
  }
  return i32x4.bitmask(all) !== 15;
}
