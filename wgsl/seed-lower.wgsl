// Each new point lowers the keys of the nodes round it, and marks the rows in which it may have won.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= span.count) {
    return;
  }
  let site = span.first + id.x;
  let footprint = footprint_of(site);
  var contested = 0u;
  for (var index = 0u; index < 16u; index++) {
    let row = row_of(footprint, index);
    // Most points of a dense scan lose everywhere, and a load is cheaper than an atomic minimum.
    var lanes = lane_bits(row.wanted & (row.keys <= keys_at(row.nodes)));
    contested |= u32(lanes != 0u) << index;
    for (; lanes != 0u; lanes &= lanes - 1u) {
      let lane = firstTrailingBit(lanes);
      if (row.keys[lane] < atomicMin(&keys[row.nodes[lane]], row.keys[lane])) {
        atomicStore(&sources[row.nodes[lane]], NO_SOURCE);
      }
    }
  }
  atomicStore(&marks[site], contested);
}
