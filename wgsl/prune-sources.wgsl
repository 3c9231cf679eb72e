// Points each node at its site's place in the new table.

@group(0) @binding(8) var<storage, read> ranks: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let slot = span.first + group.x;
  let layers = seeded_layers(slot);
  for (var layer = 0u; layer < layers; layer++) {
    let node = slot * BRICK_NODES + layer * 64u + thread;
    let source = atomicLoad(&sources[node]);
    if (source != NO_SOURCE) {
      atomicStore(&sources[node], ranks[source]);
    }
  }
}
