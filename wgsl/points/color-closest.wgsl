// One word for a pixel. Of points that tie, the greatest colour wins, whichever comes first: nothing flickers.
// The top bit marks a pixel as coloured.
fn cover(pixel: u32, splat: Splat) {
  if splat.key + KEY_SLACK >= depths[pixel] { atomicMax(&colors[pixel], splat.color | 0x80000000u); }
}
