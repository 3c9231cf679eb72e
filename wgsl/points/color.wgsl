// Second pass: the points that the depths let through give their colour. The method defines `cover`.

@group(0) @binding(3) var<storage, read> depths: array<u32>;
@group(0) @binding(4) var<storage, read_write> colors: array<atomic<u32>>;

// High-quality shading takes points this much farther than the closest for the same surface (section 3.5).
const SURFACE_DEPTH = 1.01;

fn is_on_surface(pixel: u32, splat: Splat) -> bool {
  return distance_of(splat.key) <= distance_of(depths[pixel]) * SURFACE_DEPTH;
}

fn cover_centre(splat: Splat) {
  if splat.pixel != NO_PIXEL { cover(splat.pixel, splat); }
}
