// Each new point lowers the keys of the nodes round it, and marks the rows in which it may have won.

fn offer_key(wanted: bool, node: u32, key: u32) {
  if (wanted && key < atomicMin(&keys[node], key)) {
    atomicStore(&sources[node], NO_SOURCE);
  }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= span.count) {
    return;
  }
  let site = span.first + id.x;
  let footprint = footprint_of(site);
  var contested = 0u;
  for (var bit = 1u; bit < 0x10000u; bit *= 2u) {
    let row = row_of(footprint, bit);
    // Most points of a dense scan lose everywhere, and a load is cheaper than an atomic minimum.
    let held = keys_at(row.nodes);
    contested |= select(0u, bit, any(row.wanted & (row.keys <= held)));
    let lower = row.wanted & (row.keys < held);
    offer_key(lower.x, row.nodes.x, row.keys.x);
    offer_key(lower.y, row.nodes.y, row.keys.y);
    offer_key(lower.z, row.nodes.z, row.keys.z);
    offer_key(lower.w, row.nodes.w, row.keys.w);
  }
  atomicStore(&marks[site], contested);
}
