// Copies the depths round one texel, since a depth texture can only be copied whole.

@group(0) @binding(0) var depths: texture_2d<f32>;
// The first two words hold the top left texel. The depths follow, by rows.
@group(0) @binding(1) var<storage, read_write> window: array<f32>;

@compute @workgroup_size(PICK_SIDE, PICK_SIDE)
fn main(@builtin(local_invocation_id) id: vec3u, @builtin(local_invocation_index) index: u32) {
  let texel = vec2i(vec2f(window[0], window[1])) + vec2i(id.xy);
  let inside = all(texel >= vec2i(0)) && all(texel < vec2i(textureDimensions(depths)));
  window[2u + index] = select(0.0, textureLoad(depths, texel, 0).x, inside);
}
