// What every stage that draws points knows about a frame. Lengths are in the field's units.
// Written by packPointFrame in src/view/points/point-frame.ts.
struct PointFrame {
  // From the cloud's origin.
  eye: vec3f,
  near: f32,
  // `right` and `down` give pixels from the middle of the picture, at one unit along `forward`.
  right: vec3f,
  // Pixels that one unit covers there.
  focal: f32,
  down: vec3f,
  largest_radius: f32,
  forward: vec3f,
  lighting: f32,
  // A pixel's place on the colour ramp is ramp_at_eye + distance * dot(ramp_slope, (x, y, 1)).
  ramp_slope: vec3f,
  ramp_at_eye: f32,
  size: vec2u,
  count: u32,
  stride: u32,
  shading: u32,
  // Colours are raised to the power 1 - lift.
  lift: f32,
  // 1 if a workgroup's points are a batch, whose sphere follows the cloud.
  culls: u32,
}

@group(0) @binding(0) var<uniform> frame: PointFrame;

// Positive floats are ordered as their bits are. Inverting them makes the least distance the greatest key, so
// that a cleared buffer is an empty one, and the paper's atomicMin is an atomicMax.
fn key_of(distance: f32) -> u32 {
  return ~bitcast<u32>(distance);
}

fn distance_of(key: u32) -> f32 {
  return bitcast<f32>(~key);
}
