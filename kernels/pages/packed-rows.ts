// Small whole numbers, eight to a row, as src/core/packed-rows.ts describes them.

const WIDEST_PACKED = 24;

// @inline
function folded(numbers: v128): v128 {
  return v128.xor(i32x4.shl(numbers, 1), i32x4.shr_s(numbers, 31));
}

/** Joins the two numbers in each half of a vector, each `width` bits wide. */
// @inline
function paired(numbers: v128, width: i32): v128 {
  return v128.or(v128.and(numbers, i64x2.splat(0xffffffff)), i64x2.shl(i64x2.shr_u(numbers, 32), width));
}

/** Packs a brick's 512 numbers from address `at`, and returns where they end. It may touch 8 bytes past that. */
export function packRows(numbers: usize, at: usize): usize {
  for (let row = numbers; row < numbers + 2048; row += 32) {
    const low = folded(v128.load(row));
    const high = folded(v128.load(row, 16));
    const both = v128.or(low, high);
    const any = i64x2.extract_lane(both, 0) | i64x2.extract_lane(both, 1);
    const width = 32 - clz(i32(any | (any >>> 32)));
    if (width > WIDEST_PACKED) {
      store<u8>(at, 32);
      v128.store(at, low, 1);
      v128.store(at, high, 17);
      at += 33;
      continue;
    }
    store<u8>(at++, u8(width));
    const first = paired(low, width);
    const second = paired(high, width);
    let held = u64(i64x2.extract_lane(first, 0));
    store<u64>(at, held);
    // After one, two and three pairs, these many bits are written.
    const one = 2 * width;
    const two = 4 * width;
    const three = 6 * width;
    held = (held >>> u64(one & ~7)) | (u64(i64x2.extract_lane(first, 1)) << u64(one & 7));
    store<u64>(at + (one >> 3), held);
    held = (held >>> u64((two & ~7) - (one & ~7))) | (u64(i64x2.extract_lane(second, 0)) << u64(two & 7));
    store<u64>(at + (two >> 3), held);
    held = (held >>> u64((three & ~7) - (two & ~7))) | (u64(i64x2.extract_lane(second, 1)) << u64(three & 7));
    store<u64>(at + (three >> 3), held);
    at += width;
  }
  return at;
}

/** Four numbers from this bit of a row. */
// @inline
function unpacked(at: usize, bit: i32, width: i32): v128 {
  const next = bit + 2 * width;
  const pairs = i64x2(
    load<u64>(at + (bit >> 3)) >>> u64(bit & 7),
    load<u64>(at + (next >> 3)) >>> u64(next & 7),
  );
  const spread = i32x4.shuffle(pairs, i64x2.shr_u(pairs, width), 0, 4, 2, 6);
  const numbers = v128.and(spread, i32x4.splat(i32((u64(1) << u64(width)) - 1)));
  return v128.xor(i32x4.shr_u(numbers, 1), i32x4.shr_s(i32x4.shl(numbers, 31), 31));
}

/** The reverse. */
export function unpackRows(numbers: usize, at: usize): usize {
  for (let row = numbers; row < numbers + 2048; row += 32) {
    const width = i32(load<u8>(at++));
    v128.store(row, unpacked(at, 0, width));
    v128.store(row, unpacked(at, 4 * width, width), 16);
    at += width;
  }
  return at;
}
