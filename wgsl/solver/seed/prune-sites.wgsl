// Moves the marked sites, in their order, to a new table.

@group(0) @binding(8) var<storage, read> ranks: array<u32>;
@group(0) @binding(9) var<storage, read_write> kept: array<vec4u>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let site = span.first + id.x;
  if (id.x < span.count && atomicLoad(&marks[site]) == 1u) {
    kept[ranks[site]] = sites[site];
  }
}
