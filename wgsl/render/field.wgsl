// Reads a field between its nodes. Needs bricks.wgsl and render-frame.wgsl.

@group(0) @binding(1) var<storage, read> table: array<u32>;
@group(0) @binding(2) var<storage, read> values: array<f32>;
@group(0) @binding(3) var<storage, read> sources: array<u32>;
@group(0) @binding(4) var<storage, read> sites: array<vec4u>;

// Nodes this near a point are seeded, so an unreached node is at least this far from every point.
const SEED_REACH = 2.0;

fn clamp_to_grid(position: vec3f) -> vec3f {
  return clamp(position, vec3f(0.0), vec3f(frame.nodes - 1u));
}

fn address_of(node: vec3u) -> u32 {
  return table[table_index(node, frame.bricks)] * BRICK_NODES + node_in_brick(node);
}

// An unreached node counts as a little outside the surface, which closes the surface at the front.
fn value_at(node: vec3u) -> f32 {
  let value = values[address_of(node)];
  return select(value, frame.level + SEED_REACH, value >= FAR);
}

fn cell_layer(low: vec2u, high: vec2u, z: u32) -> vec4f {
  return vec4f(
    value_at(vec3u(low, z)),
    value_at(vec3u(high.x, low.y, z)),
    value_at(vec3u(low.x, high.y, z)),
    value_at(vec3u(high, z)),
  );
}

// The trilinear distance to the points.
fn distance_at(position: vec3f) -> f32 {
  let inside = clamp_to_grid(position);
  let low = vec3u(inside);
  let high = min(low + 1u, frame.nodes - 1u);
  let part = inside - vec3f(low);
  let square = mix(cell_layer(low.xy, high.xy, low.z), cell_layer(low.xy, high.xy, high.z), part.z);
  let edge = mix(square.xy, square.zw, part.y);
  return mix(edge.x, edge.y, part.x);
}

// The trilinear sRGB colour of the nearest points, times alpha: the share of them that have a colour.
fn color_at(position: vec3f) -> vec4f {
  let inside = clamp_to_grid(position);
  let low = vec3u(inside);
  let part = inside - vec3f(low);
  var sum = vec4f(0.0);
  for (var corner = 0u; corner < 8u; corner++) {
    let side = (vec3u(corner) >> vec3u(0u, 1u, 2u)) & vec3u(1u);
    let source = sources[address_of(min(low + side, frame.nodes - 1u))];
    if source != NO_SOURCE {
      let weights = mix(1.0 - part, part, vec3f(side));
      let color = unpack4x8unorm(sites[source].w);
      sum += weights.x * weights.y * weights.z * color.a * vec4f(color.rgb, 1.0);
    }
  }
  return sum;
}
