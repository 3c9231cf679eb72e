// Half of each point's 48-bit Morton code: the low half first, then the high half in the order of the low.

@group(0) @binding(3) var<storage, read_write> keys: array<u32>;

// Puts two zero bits after each of eight.
fn spread(bytes: vec3u) -> vec3u {
  let nibbles = (bytes | (bytes * 256u)) & vec3u(0x00f00fu);
  let pairs = (nibbles | (nibbles * 16u)) & vec3u(0x0c30c3u);
  return (pairs | (pairs * 4u)) & vec3u(0x249249u);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let place = params.first + id.x;
  if place >= params.count { return; }
  if params.round == 0u { values[place] = place; }
  let cell = vec3u(clamp((position_at(place) - params.corner) * params.cells_per_unit, vec3f(), vec3f(CELLS - 1.0)));
  keys[place] = dot(spread((cell >> vec3u(8u * params.round)) & vec3u(0xffu)), vec3u(1u, 2u, 4u));
}
