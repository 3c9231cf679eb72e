// Each new point claims the nodes that hold its key, the lowest index on a tie, and stamps their bricks.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= span.count) {
    return;
  }
  let site = span.first + id.x;
  let footprint = footprint_of(site);
  for (var rows = atomicLoad(&marks[site]); rows != 0u; rows &= rows - 1u) {
    let row = row_of(footprint, firstTrailingBit(rows));
    for (var lanes = lane_bits(row.wanted & (row.keys == keys_at(row.nodes))); lanes != 0u; lanes &= lanes - 1u) {
      let node = row.nodes[firstTrailingBit(lanes)];
      atomicMin(&sources[node], site);
      atomicStore(&schedule[brick_word(node / BRICK_NODES, BRICK_STAMP)], 1u);
    }
  }
}
