// Points each node at its site's place in the new table.

@group(0) @binding(8) var<storage, read> ranks: array<u32>;

fn visit(slot: u32, thread: u32) {
  for (var layer = 0u; layer < BRICK_EDGE; layer++) {
    let node = slot * BRICK_NODES + layer * 64u + thread;
    let source = atomicLoad(&sources[node]);
    if (source != NO_SOURCE) {
      atomicStore(&sources[node], ranks[source]);
    }
  }
}
