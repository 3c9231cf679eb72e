// Operators on the bits of f32 values. WGSL may lose infinities, NaNs and the sign of zero in float arithmetic,
// so these are settled with integers.

const SIGN = 0x80000000u;
const INFINITE = 0x7f800000u;
const QUIET_NAN = 0x7fc00000u;

// The tests between additions also keep a compiler from regrouping them, so a tile has one total whoever sums it.
fn add_f32(left: u32, right: u32) -> u32 {
  let low = min(left & ~SIGN, right & ~SIGN);
  let high = max(left & ~SIGN, right & ~SIGN);
  if (low != 0u && high < INFINITE) {
    return bitcast<u32>(bitcast<f32>(left) + bitcast<f32>(right));
  }
  if (high > INFINITE || (low == INFINITE && left != right)) {
    return QUIET_NAN;
  }
  return select(select(right, left, (left & ~SIGN) == high), left & right, high == 0u);
}

// Floats order as signed integers, but backwards where both are negative. -0 comes before +0.
fn precedes(a: u32, b: u32) -> bool {
  return select((bitcast<i32>(a) < bitcast<i32>(b)), (a > b), (a & b) >= SIGN);
}

// These two skip NaNs. `left` is never one, because every total starts from the identity.
fn min_f32(left: u32, right: u32) -> u32 {
  return select(left, right, (right & ~SIGN) <= INFINITE && precedes(right, left));
}

fn max_f32(left: u32, right: u32) -> u32 {
  return select(left, right, (right & ~SIGN) <= INFINITE && precedes(left, right));
}
