// What the local updates share with the stages that call them. A stage says where nodes live by defining
// `value_at` and `source_at`; an update defines `improve` and `may_improve`.

@group(0) @binding(2) var<storage, read> plan: Plan;
@group(0) @binding(3) var<storage, read> links: array<u32>;
@group(0) @binding(4) var<storage, read_write> values: array<f32>;
@group(0) @binding(5) var<storage, read_write> sources: array<u32>;

const STRIDE = vec3u(1u, 8u, 64u);
const LAST = 7u * STRIDE;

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
  tolerance: f32,
  // Sites that were read.
  fetches: u32,
}

fn tolerance_at(value: f32) -> f32 {
  return params.tolerance + value * ROUNDING;
}

// A node's coordinates in its brick, each times its stride. Code that runs for every node avoids shifts
// and divisions, which SwiftShader does one lane at a time.
fn strided_place(node: u32) -> vec3u {
  return vec3u(node) & LAST;
}

// Which of a node's neighbours lie in other bricks, when it is number `order` of a sweep.
fn outside_behind(order: u32) -> vec3<bool> {
  return strided_place(order) == vec3u();
}

fn outside_ahead(order: u32) -> vec3<bool> {
  return strided_place(order) == LAST;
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

// A brick as one sweep sees it. All that does not depend on the node is worked out here.
struct Course {
  base: u32,
  // Takes a node's number in the sweep to its number in the brick, by exclusive or.
  flip: u32,
  // What takes an index to the next node ahead, and to the nodes across the faces behind and ahead.
  step: vec3u,
  jump_behind: vec3u,
  jump_ahead: vec3u,
  corner: vec3f,
  direction: vec3f,
}

// The sweep runs from high to low on the `reversed` axes.
fn course_through(brick: Brick, reversed: vec3<bool>) -> Course {
  let low = (brick.low - brick.slot) * BRICK_NODES + LAST;
  let high = (brick.high - brick.slot) * BRICK_NODES - LAST;
  return Course(
    brick.slot * BRICK_NODES,
    dot(vec3u(reversed), LAST),
    select(STRIDE, negated(STRIDE), reversed),
    select(low, high, reversed),
    select(high, low, reversed),
    brick.corner,
    select(vec3f(1.0), vec3f(-1.0), reversed),
  );
}

// The stencil of node number `order` of a sweep, as indices into `values` and `sources`.
fn field_stencil(course: Course, order: u32) -> Stencil {
  let node = order ^ course.flip;
  let here = course.base + node;
  return Stencil(
    here,
    here + select(negated(course.step), course.jump_behind, outside_behind(order)),
    here + select(course.step, course.jump_ahead, outside_ahead(order)),
    vec4u(here),
    course.corner + vec3f(vec3i(strided_place(node))) * (1.0 / vec3f(STRIDE)),
    course.direction,
  );
}

// What takes the index of a node on a face to the index of the node across it.
fn jump_across(brick: Brick, face: u32) -> u32 {
  return course_through(brick, vec3(face % 2u == 1u)).jump_behind[face / 2u];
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

// No value here is NaN. SwiftShader's `min` and `max` allow for it, and take three times as long as these.
fn lesser(a: f32, b: f32) -> f32 {
  return select(a, b, b < a);
}

fn greater(a: f32, b: f32) -> f32 {
  return select(b, a, b < a);
}

fn each_lesser(a: vec3f, b: vec3f) -> vec3f {
  return select(a, b, b < a);
}

fn least(v: vec3f) -> f32 {
  return lesser(lesser(v.x, v.y), v.z);
}

// Steps the other way, modulo 2³². It is a function because naga 25 rejects a constant expression that wraps.
fn negated(steps: vec3u) -> vec3u {
  return vec3u() - steps;
}
