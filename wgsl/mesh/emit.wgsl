// Writes the vertices of a batch, as edge numbers, and its triangles, each where the scans put it.

@group(0) @binding(3) var<storage, read> crossings: array<u32>;
@group(0) @binding(4) var<storage, read> first_vertices: array<u32>;
@group(0) @binding(5) var<storage, read> first_triangles: array<u32>;
@group(0) @binding(6) var<storage, read_write> edges: array<u32>;
@group(0) @binding(7) var<storage, read_write> indices: array<u32>;

// The vertex on an edge of cell x. The edge may belong to another row, and that to another tile.
fn vertex_on(row: Row, x: u32, edge: u32) -> u32 {
  let node = vec3u(x, row.y, row.z) + min(vec3u(edge) & vec3u(1u, 2u, 4u), vec3u(1u));
  let neighbour = dot(vec3u(node == vec3u(8u)), vec3u(1u, 2u, 4u));
  let local = node & vec3u(7u);
  let owner = tiles[row.tile + TILE_NEIGHBOURS + neighbour] * TILE_ROWS + local.y + 8u * local.z;
  let earlier = (1u << ((edge & 24u) + local.x)) - 1u;
  return first_vertices[owner] + countOneBits(crossings[owner] & earlier);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_id) local: vec3u) {
  let row = load_row(workgroup.x, local);
  let first_row = batch.first_tile * TILE_ROWS;

  var next_edge = first_vertices[row.index] - first_vertices[first_row];
  for (var left = crossings[row.index]; left != 0u; left &= left - 1u) {
    edges[next_edge] = row.index * ROW_EDGES + firstTrailingBit(left);
    next_edge++;
  }

  var next_index = 3u * (first_triangles[row.index] - first_triangles[first_row]);
  let cells = cells_of(row);
  for (var x = 0u; x < cells; x++) {
    let found = case_of(row, x);
    let corners = 3u * cases[found];
    for (var corner = 1u; corner <= corners; corner++) {
      indices[next_index] = vertex_on(row, x, cases[found + corner]);
      next_index++;
    }
  }
}
