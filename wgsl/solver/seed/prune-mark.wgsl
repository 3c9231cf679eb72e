// Marks the sites that some node still refers to.

fn visit(slot: u32, thread: u32) {
  for (var layer = 0u; layer < BRICK_EDGE; layer++) {
    let source = atomicLoad(&sources[slot * BRICK_NODES + layer * 64u + thread]);
    if (source != NO_SOURCE) {
      atomicStore(&marks[source], 1u);
    }
  }
}
