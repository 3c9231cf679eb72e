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

// The four planes of nodes round a site along one axis.
struct Planes {
  // Their shares of a node's key, and of its entry in the page table, and of its number in a brick.
  keys: vec4u,
  entries: vec4u,
  nodes: vec4u,
  inside: vec4<bool>,
}

fn planes_at(position: f32, bricks: u32, entry_stride: u32, node_stride: u32) -> Planes {
  let cell = floor(position);
  let offsets = vec4i(-1, 0, 1, 2) * i32(SEED_STEPS) - i32((position - cell) * f32(SEED_STEPS));
  // Coordinates below zero wrap round, and so fail the same test as those past the end.
  let places = vec4u(i32(cell) + vec4i(-1, 0, 1, 2));
  let nearest = min(places, vec4u(bricks * BRICK_EDGE - 1u));
  return Planes(
    vec4u(offsets * offsets) >> vec4u(SEED_KEY_SHIFT),
    (nearest >> vec4u(3u)) * entry_stride,
    (nearest & vec4u(7u)) * node_stride,
    places == nearest,
  );
}

// The 4×4×4 nodes round a site.
struct Footprint {
  x: Planes,
  y: Planes,
  z: Planes,
}

fn footprint_of(site: u32) -> Footprint {
  let position = bitcast<vec3f>(sites[site].xyz);
  let size = params.size;
  return Footprint(
    planes_at(position.x, size.x, 1u, 1u),
    planes_at(position.y, size.y, size.x, BRICK_EDGE),
    planes_at(position.z, size.z, size.x * size.y, BRICK_EDGE * BRICK_EDGE),
  );
}

// One of the 16 rows along x of a footprint.
struct Row {
  nodes: vec4u,
  keys: vec4u,
  // Which of the four nodes exist and are near enough.
  wanted: vec4<bool>,
}

// `row` is a single bit, 1 << (y + 4 * z).
fn row_of(f: Footprint, row: u32) -> Row {
  let y = vec4u((vec4u(0x1111u, 0x2222u, 0x4444u, 0x8888u) & vec4u(row)) != vec4u());
  let z = vec4u((vec4u(0x000fu, 0x00f0u, 0x0f00u, 0xf000u) & vec4u(row)) != vec4u());
  let row_keys = f.x.keys + dot(f.y.keys, y) + dot(f.z.keys, z);
  let inside = dot(vec4u(f.y.inside), y) + dot(vec4u(f.z.inside), z) == 2u;
  // A row lies in two bricks at the most.
  let entry = dot(f.y.entries, y) + dot(f.z.entries, z);
  let other = select(f.x.entries.x, f.x.entries.w, f.x.entries.w != f.x.entries.y);
  let slots = select(vec4u(table[entry + other]), vec4u(table[entry + f.x.entries.y]), f.x.entries == f.x.entries.yyyy);
  let nodes = slots * BRICK_NODES + f.x.nodes + dot(f.y.nodes, y) + dot(f.z.nodes, z);
  return Row(nodes, row_keys, f.x.inside & vec4(inside) & (slots != vec4u(VOID_SLOT)) & (row_keys < vec4u(params.seed_key_limit)));
}

fn keys_at(nodes: vec4u) -> vec4u {
  return vec4u(atomicLoad(&keys[nodes.x]), atomicLoad(&keys[nodes.y]), atomicLoad(&keys[nodes.z]), atomicLoad(&keys[nodes.w]));
}

// How many nodes of a brick each of a workgroup's 64 invocations takes: none if it has no seed.
fn seeded_layers(slot: u32) -> u32 {
  return select(0u, BRICK_EDGE, atomicLoad(&schedule[brick_word(slot, BRICK_STAMP)]) != 0u);
}
