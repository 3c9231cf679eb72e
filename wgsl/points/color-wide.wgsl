// Four words for a pixel: the sums of red, green and blue, and the count.
fn cover(pixel: u32, splat: Splat) {
  if !is_on_surface(pixel, splat) { return; }
  atomicAdd(&colors[4u * pixel], splat.color & 0xffu);
  atomicAdd(&colors[4u * pixel + 1u], (splat.color >> 8u) & 0xffu);
  atomicAdd(&colors[4u * pixel + 2u], splat.color >> 16u);
  atomicAdd(&colors[4u * pixel + 3u], 1u);
}
