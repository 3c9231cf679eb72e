// What the local updates share with the stages that call them. A stage says where nodes live by defining
// `value_at` and `source_at`; an update defines `improve` and `may_improve`.

@group(0) @binding(2) var<storage, read> plan: Plan;
@group(0) @binding(3) var<storage, read> links: array<u32>;
@group(0) @binding(4) var<storage, read_write> values: array<f32>;
@group(0) @binding(5) var<storage, read_write> sources: array<u32>;

const STRIDE = vec3u(1u, 8u, 64u);

// A node and its six neighbours, as addresses for `value_at` and `source_at`.
struct Stencil {
  here: u32,
  behind: vec3u,
  ahead: vec3u,
  // Further nodes that an update may consult, or `here` in their place.
  diagonals: vec4u,
  // The node's place in the grid, and the step (1 or -1) that leads ahead on each axis.
  position: vec3f,
  direction: vec3f,
}

struct Outcome {
  before: f32,
  // Never above `before`. When it is below, store it with `source`.
  value: f32,
  source: u32,
  // The neighbours that could now improve by more than the tolerance.
  helps_behind: vec3<bool>,
  helps_ahead: vec3<bool>,
  // Sites that were read.
  fetches: u32,
}

fn tolerance_at(value: f32) -> f32 {
  return params.tolerance + value * ROUNDING;
}

fn coordinates_in_brick(node: u32) -> vec3u {
  return (vec3u(node) >> vec3u(0u, 3u, 6u)) & vec3u(7u);
}

// A brick's surroundings.
struct Brick {
  slot: u32,
  // The slots of its neighbours on the low and on the high side of each axis.
  low: vec3u,
  high: vec3u,
  // The place in the grid of its node 0.
  corner: vec3f,
}

fn brick_at(slot: u32) -> Brick {
  let at = slot * LINK_WORDS;
  let place = vec3u(links[at + LINK_POSITION], links[at + LINK_POSITION + 1u], links[at + LINK_POSITION + 2u]);
  let low = vec3u(links[at], links[at + 2u], links[at + 4u]);
  let high = vec3u(links[at + 1u], links[at + 3u], links[at + 5u]);
  return Brick(slot, low, high, vec3f(place * BRICK_EDGE));
}

// The stencil of a node as indices into `values` and `sources`, with "ahead" the low side where `reversed`.
fn field_stencil(brick: Brick, node: u32, reversed: vec3<bool>) -> Stencil {
  let place = coordinates_in_brick(node);
  let here = brick.slot * BRICK_NODES + node;
  let low = select(here - STRIDE, brick.low * BRICK_NODES + node + 7u * STRIDE, place == vec3u(0u));
  let high = select(here + STRIDE, brick.high * BRICK_NODES + node - 7u * STRIDE, place == vec3u(7u));
  return Stencil(
    here,
    select(low, high, reversed),
    select(high, low, reversed),
    vec4u(here),
    brick.corner + vec3f(place),
    select(vec3f(1.0), vec3f(-1.0), reversed),
  );
}

// The node at (u, v) on a face. Faces are numbered -x, +x, -y, +y, -z, +z.
fn face_node(face: u32, u: u32, v: u32) -> u32 {
  let depth = (face & 1u) * 7u;
  let axis = face / 2u;
  let place = select(select(vec3u(u, v, depth), vec3u(u, depth, v), axis == 1u), vec3u(depth, u, v), axis == 0u);
  return dot(place, STRIDE);
}

fn values_at(addresses: vec3u) -> vec3f {
  return vec3f(value_at(addresses.x), value_at(addresses.y), value_at(addresses.z));
}

fn least(v: vec3f) -> f32 {
  return min(v.x, min(v.y, v.z));
}
