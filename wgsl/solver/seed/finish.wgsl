// Turns the keys of the seeded nodes into distances, and queues their bricks.

@group(0) @binding(8) var<storage, read> links: array<u32>;

fn visit(slot: u32, thread: u32) {
  let at = slot * LINK_WORDS + LINK_POSITION;
  let corner = vec3u(links[at], links[at + 1u], links[at + 2u]) * BRICK_EDGE;
  let column = vec3f(corner + vec3u(thread % 8u, thread / 8u, 0u));
  for (var layer = 0u; layer < BRICK_EDGE; layer++) {
    let node = slot * BRICK_NODES + layer * 64u + thread;
    let source = atomicLoad(&sources[node]);
    if (source != NO_SOURCE) {
      let position = column + vec3f(0.0, 0.0, f32(layer));
      atomicStore(&keys[node], bitcast<u32>(length(position - bitcast<vec3f>(sites[source].xyz))));
    }
  }
  if (thread == 0u) {
    wake(slot, WAKE_WHOLE, 0.0);
  }
}
