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
