// Each new point claims the nodes that hold its key, the lowest index on a tie, and stamps their bricks.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= span.count) {
    return;
  }
  let site = span.first + id.x;
  let footprint = footprint_of(site);
  let found = contests[id.x];
  for (var half = 0u; half < 2u; half++) {
    for (var bits = select(found.x, found.y, half == 1u); bits != 0u; bits &= bits - 1u) {
      let seed = lowest_seed(footprint, half, bits);
      if (seed.key == atomicLoad(&keys[seed.node])) {
        atomicMin(&sources[seed.node], site);
        atomicStore(&schedule[brick_word(seed.slot, BRICK_STAMP)], 1u);
      }
    }
  }
}
