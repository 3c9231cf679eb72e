// Marks the sites that some node still refers to.

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let slot = span.first + group.x;
  let layers = seeded_layers(slot);
  for (var layer = 0u; layer < layers; layer++) {
    let source = atomicLoad(&sources[slot * BRICK_NODES + layer * 64u + thread]);
    if (source != NO_SOURCE) {
      atomicStore(&marks[source], 1u);
    }
  }
}
