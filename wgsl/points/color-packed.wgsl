// Four words for a pixel: 16-bit sums of red and blue, the same of green and the count, then each word's carries.
// The paper (section 3.5.1) empties a sum before it overflows, which loses additions that come meanwhile unless
// they all see one counter. Here sums wrap, and the one addition that wraps a sum counts the carry, so the
// total is exact however many invocations meet.
fn add_pair(at: u32, pair: u32) {
  let old = atomicAdd(&colors[at], pair);
  let sum = old + pair;
  let carries = select(0u, 1u, (sum & 0xffffu) < (old & 0xffffu)) + select(0u, 0x10000u, sum < old);
  if carries != 0u { atomicAdd(&colors[at + 2u], carries); }
}

fn cover(pixel: u32, splat: Splat) {
  if !is_on_surface(pixel, splat) { return; }
  add_pair(4u * pixel, splat.color & 0xff00ffu);
  add_pair(4u * pixel + 1u, ((splat.color >> 8u) & 0xffu) | 0x10000u);
}
