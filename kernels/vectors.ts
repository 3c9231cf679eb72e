import { FAR } from './build/constants';

// @inline
export function transposed0(xy01: v128, xy23: v128): v128 {
  return i32x4.shuffle(xy01, xy23, 0, 1, 4, 5);
}

// @inline
export function transposed1(xy01: v128, xy23: v128): v128 {
  return i32x4.shuffle(xy01, xy23, 2, 3, 6, 7);
}

/** The first two lanes of each, by turns. `transposed0` and `transposed1` of two of these complete a transposition. */
// @inline
export function zipLow(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 0, 4, 1, 5);
}

// @inline
export function zipHigh(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 2, 6, 3, 7);
}

// @inline
export function squaredLength(x: v128, y: v128, z: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)), f32x4.mul(z, z));
}

/** The lowest lane, in all four. */
// @inline
export function lowestLane(v: v128): v128 {
  const pairs = f32x4.pmin(v, i32x4.shuffle(v, v, 2, 3, 0, 1));
  return f32x4.pmin(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2));
}

// @inline
export function sumOfLanes(v: v128): f32 {
  const pairs = f32x4.add(v, i32x4.shuffle(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The entry of a site table that one lane of `sources` names. */
// @inline
export function siteAt(sites: usize, source: i32): v128 {
  return v128.load(sites + (usize(source) << 4));
}

/** Puts a site at distance `FAR` before a table, so that `NO_SOURCE` needs no branch. */
export function addFarSite(sites: usize): void {
  v128.store(sites - 16, f32x4(FAR, 0, 0, 0));
}

/** Writes, for each `bitmask` of four lanes, the `swizzle` that moves those lanes to the front. */
export function writeCompactions(table: usize): void {
  for (let mask = 0; mask < 16; mask++) {
    let to = table + 16 * mask;
    for (let lane = 0; lane < 4; lane++) {
      if (((mask >> lane) & 1) === 0) continue;
      store<i32>(to, 0x03020100 + 0x04040404 * lane);
      to += 4;
    }
  }
}
