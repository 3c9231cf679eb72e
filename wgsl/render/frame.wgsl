// What every drawing stage knows about a frame. Lengths are in voxels, with node (0, 0, 0) at the origin.
// Written by packFrame in src/view/render/frame.ts.
struct Frame {
  eye: vec3f,
  // The value of the field on the surface.
  level: f32,
  // `right` and `up` reach the edges of the picture at one unit along `forward`.
  right: vec3f,
  // The longest step that the field's values can be trusted for.
  longest_step: f32,
  up: vec3f,
  // The heights at the two ends of the colour ramp.
  ramp_low: f32,
  forward: vec3f,
  ramp_high: f32,
  nodes: vec3u,
  slice_axis: u32,
  bricks: vec3u,
  // 1 to interpolate colours as finely as distances.
  sharp: u32,
  // The frame fills this much of the targets, from their top left corner.
  pixels: vec2f,
  // A node's value times x, plus y, is in the input's units, as are `band` and all from `legend` to `clearance`.
  to_units: vec2f,
  // The axis that points up.
  sky: vec3f,
  slice_at: f32,
  // From one node to the next. It is 1 on every axis in a field that has a surface.
  node_step: vec3f,
  band: f32,
  // The values at the ends of the colour map.
  legend: vec2f,
  // 0 if there is no slice.
  contour_step: f32,
  clearance: f32,
  // The frame's pixels to a CSS pixel.
  ratio: f32,
  // 1 for the scan's colours on the surface, 0 for the ramp.
  scanned: u32,
  // The scan's colours are raised to the power 1 - lift.
  lift: f32,
}

struct Fragment {
  @location(0) color: vec4f,
  @builtin(frag_depth) depth: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;

// As long as reaches one unit along `forward`.
fn ray_through(pixel: vec2f) -> vec3f {
  let screen = 2.0 * pixel / frame.pixels - 1.0;
  return frame.forward + screen.x * frame.right - screen.y * frame.up;
}

// The lowest bit of a depth is kept for telling a point from the field.
fn field_depth(depth: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(depth) & ~1u);
}

// One triangle that covers the viewport.
@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
  return vec4f(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}
