// First pass: each pixel gets the key of its closest point. The method defines `lower_together`.

@group(0) @binding(3) var<storage, read_write> depths: array<atomic<u32>>;

// A stale read is harmless: a pixel only ever gets closer.
fn is_hidden(pixel: u32, key: u32) -> bool {
  return EARLY_TEST && atomicLoad(&depths[pixel]) >= key;
}

fn lower(pixel: u32, key: u32) {
  if !is_hidden(pixel, key) { atomicMax(&depths[pixel], key); }
}

fn cover(pixel: u32, splat: Splat) {
  lower(pixel, splat.key);
}

fn cover_centre(splat: Splat) {
  lower_together(splat.pixel, splat.key);
}
