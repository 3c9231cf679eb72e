// Finds the edges that the surface crosses, and counts each row's vertices and triangles for the scans.

// For each row, bit `8 * axis + x` is set if the surface crosses that edge.
@group(0) @binding(3) var<storage, read_write> crossings: array<u32>;
@group(0) @binding(4) var<storage, read_write> vertex_counts: array<u32>;
@group(0) @binding(5) var<storage, read_write> triangle_counts: array<u32>;

fn crossings_of(row: Row) -> u32 {
  if (row.y >= row.nodes.y || row.z >= row.nodes.z) {
    return 0u;
  }
  let in_grid = (1u << row.nodes.x) - 1u;
  let own = row.signs[0];
  let along_x = (own ^ (own >> 1u)) & (in_grid >> 1u);
  let along_y = select(0u, (own ^ row.signs[1]) & in_grid & 0xffu, row.y + 1u < row.nodes.y);
  let along_z = select(0u, (own ^ row.signs[2]) & in_grid & 0xffu, row.z + 1u < row.nodes.z);
  return along_x + 0x100u * along_y + 0x10000u * along_z;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_id) local: vec3u) {
  let row = load_row(workgroup.x, local);
  let crossed = crossings_of(row);
  crossings[row.index] = crossed;
  vertex_counts[row.index] = countOneBits(crossed);

  let cells = cells_of(row);
  var triangles = 0u;
  for (var x = 0u; x < cells; x++) {
    triangles += cases[case_of(row, x)];
  }
  triangle_counts[row.index] = triangles;
}
