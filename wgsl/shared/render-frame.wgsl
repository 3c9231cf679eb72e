// What every drawing stage knows about a frame. Lengths are in voxels, with node (0, 0, 0) at the origin.
// Written by packFrame in src/gpu/render/frame.ts.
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
  bricks: vec3u,
  // The frame fills this much of the targets, from their top left corner.
  pixels: vec2f,
}

@group(0) @binding(0) var<uniform> frame: Frame;

// One triangle that covers the viewport.
@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
  return vec4f(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}
