// The 4×4×4 nodes round a site, numbered x + 4y + 16z. Those past the grid repeat the last one inside.

// For each site of the batch, one bit for each of those nodes that it may have won.
@group(0) @binding(8) var<storage, read_write> contests: array<vec2u>;

struct Footprint {
  // The place of its first node, and the site's place beyond the second, in steps of the lattice.
  first: vec3i,
  steps: vec3i,
  last: vec3i,
}

fn footprint_of(site: u32) -> Footprint {
  let position = bitcast<vec3f>(sites[site].xyz);
  let cell = floor(position);
  return Footprint(vec3i(cell) - 1, vec3i((position - cell) * f32(SEED_STEPS)), vec3i(params.size * BRICK_EDGE) - 1);
}

// Each axis's share of a node's key, of its entry in the page table, and of its number in its brick.
struct Shares {
  key: vec3u,
  entry: vec3u,
  node: vec3u,
}

fn shares_at(f: Footprint, index: vec3i) -> Shares {
  let place = clamp(f.first + index, vec3i(), f.last);
  let offset = (place - f.first - 1) * i32(SEED_STEPS) - f.steps;
  return Shares(
    vec3u(offset * offset) >> vec3u(SEED_KEY_SHIFT),
    (vec3u(place) >> vec3u(3u)) * vec3u(1u, params.size.x, params.size.x * params.size.y),
    (vec3u(place) & vec3u(7u)) * vec3u(1u, BRICK_EDGE, BRICK_EDGE * BRICK_EDGE),
  );
}

struct Seed {
  slot: u32,
  node: u32,
  key: u32,
}

// The node of the lowest bit in one half of a site's contests.
fn lowest_seed(f: Footprint, half: u32, bits: u32) -> Seed {
  let bit = vec4u(bits & (0u - bits));
  let digits = vec4i((bit & vec4u(0xaaaaaaaau, 0xccccccccu, 0xf0f0f0f0u, 0xff00ff00u)) != vec4u());
  let shares = shares_at(f, vec3i(digits.xz + 2 * digits.yw, i32(bit.x > 0xffffu) + 2 * i32(half)));
  let slot = table[dot(shares.entry, vec3u(1u))];
  return Seed(slot, slot * BRICK_NODES + dot(shares.node, vec3u(1u)), dot(shares.key, vec3u(1u)));
}
