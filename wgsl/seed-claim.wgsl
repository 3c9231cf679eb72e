// Each new point claims the nodes that hold its key, the lowest index on a tie, and stamps their bricks.

fn claim(won: bool, node: u32, site: u32) {
  if (won) {
    atomicMin(&sources[node], site);
  }
}

fn stamp(node: u32) {
  atomicStore(&schedule[brick_word(node >> 9u, BRICK_STAMP)], 1u);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= span.count) {
    return;
  }
  let site = span.first + id.x;
  let footprint = footprint_of(site);
  for (var rows = atomicLoad(&marks[site]); rows != 0u; rows &= rows - 1u) {
    let row = row_of(footprint, rows & (0u - rows));
    let won = row.wanted & (row.keys == keys_at(row.nodes));
    claim(won.x, row.nodes.x, site);
    claim(won.y, row.nodes.y, site);
    claim(won.z, row.nodes.z, site);
    claim(won.w, row.nodes.w, site);
    // The first and the last node that it won are in all the bricks that it won in.
    if (any(won)) {
      stamp(select(select(row.nodes.w, row.nodes.z, won.z), select(row.nodes.y, row.nodes.x, won.x), won.x || won.y));
      stamp(select(select(row.nodes.x, row.nodes.y, won.y), select(row.nodes.z, row.nodes.w, won.w), won.z || won.w));
    }
  }
}
