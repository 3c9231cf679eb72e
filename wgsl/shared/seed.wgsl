// What the seeding stages share. Until `seed-finish`, a node's value is a key: its squared distance to
// the nearest point so far in whole numbers (see SEED_STEPS), or the bits of FAR, which are above any key.

// The sites or slots that a dispatch covers.
struct Span {
  first: u32,
  count: u32,
}

@group(0) @binding(2) var<uniform> span: Span;
@group(0) @binding(3) var<storage, read> table: array<u32>;
@group(0) @binding(4) var<storage, read_write> keys: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read_write> sources: array<atomic<u32>>;
@group(0) @binding(6) var<storage, read> sites: array<vec4u>;
// One word for each site: is it still of use?
@group(0) @binding(7) var<storage, read_write> marks: array<atomic<u32>>;

// The 4×4×4 nodes round a site.
struct Footprint {
  first: vec3i,
  // From the site to node `first`, in steps.
  offset: vec3i,
}

fn footprint_of(site: u32) -> Footprint {
  let position = bitcast<vec3f>(sites[site].xyz);
  let cell = floor(position);
  let steps = vec3i((position - cell) * f32(SEED_STEPS));
  return Footprint(vec3i(cell) - 1, -steps - i32(SEED_STEPS));
}

// One of the 16 rows along x of a footprint.
struct Row {
  nodes: vec4u,
  keys: vec4u,
  // Which of the four nodes exist and are near enough.
  wanted: vec4<bool>,
}

fn row_of(footprint: Footprint, row: u32) -> Row {
  let shift = vec3i(0, i32(row % 4u), i32(row / 4u));
  let offset = footprint.offset + shift * i32(SEED_STEPS);
  let along = offset.x + vec4i(0, 1, 2, 3) * i32(SEED_STEPS);
  let squares = vec4u(along * along) + u32(offset.y * offset.y) + u32(offset.z * offset.z);
  let row_keys = squares >> vec4u(SEED_KEY_SHIFT);

  // Coordinates below zero wrap round, and so fail the same test as those past the end.
  let start = vec3u(footprint.first + shift);
  let x = start.x + vec4u(0u, 1u, 2u, 3u);
  let end = params.size * BRICK_EDGE;
  let inside = (x < vec4u(end.x)) & vec4(all(start.yz < end.yz));
  // A row lies in two bricks at the most.
  let left = table[table_index(min(vec3u(x.x, start.yz), end - 1u), params.size)];
  let right = table[table_index(min(vec3u(x.w, start.yz), end - 1u), params.size)];
  let slots = select(vec4u(right), vec4u(left), x / BRICK_EDGE == vec4u(x.x / BRICK_EDGE));
  let nodes = slots * BRICK_NODES + node_in_brick(vec3u(0u, start.yz)) + x % BRICK_EDGE;
  return Row(nodes, row_keys, inside & (slots != vec4u(VOID_SLOT)) & (row_keys < vec4u(params.seed_key_limit)));
}

fn keys_at(nodes: vec4u) -> vec4u {
  return vec4u(atomicLoad(&keys[nodes.x]), atomicLoad(&keys[nodes.y]), atomicLoad(&keys[nodes.z]), atomicLoad(&keys[nodes.w]));
}

fn lane_bits(lanes: vec4<bool>) -> u32 {
  return dot(vec4u(lanes), vec4u(1u, 2u, 4u, 8u));
}

// How many nodes of a brick each of a workgroup's 64 invocations takes: none if it has no seed.
fn seeded_layers(slot: u32) -> u32 {
  return select(0u, BRICK_EDGE, atomicLoad(&schedule[brick_word(slot, BRICK_STAMP)]) != 0u);
}
