// Turns the keys of the seeded nodes into distances, and queues their bricks.

@group(0) @binding(8) var<storage, read> links: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let slot = span.first + group.x;
  let layers = seeded_layers(slot);
  let at = slot * LINK_WORDS + LINK_POSITION;
  let corner = vec3u(links[at], links[at + 1u], links[at + 2u]) * BRICK_EDGE;
  for (var layer = 0u; layer < layers; layer++) {
    let node = slot * BRICK_NODES + layer * 64u + thread;
    let source = atomicLoad(&sources[node]);
    if (source != NO_SOURCE) {
      let position = vec3f(corner + vec3u(thread % 8u, thread / 8u, layer));
      atomicStore(&keys[node], bitcast<u32>(length(position - bitcast<vec3f>(sites[source].xyz))));
    }
  }
  if (layers != 0u && thread == 0u) {
    wake(slot, WAKE_WHOLE, 0.0);
  }
}
