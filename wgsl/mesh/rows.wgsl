// What the stages of a mesh share. A workgroup takes a tile, and an invocation one row of it along x.
// The layouts come from src/core/mesh/tiles.ts and mesh-cases.ts.

struct Batch {
  first_tile: u32,
}

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage, read> tiles: array<u32>;
@group(0) @binding(2) var<storage, read> cases: array<u32>;

struct Row {
  // Its number in the mesh.
  index: u32,
  // Where its tile's words start.
  tile: u32,
  y: u32,
  z: u32,
  // The tile's nodes that lie in the grid.
  nodes: vec3u,
  // The inside bits at (y, z), (y + 1, z), (y, z + 1) and (y + 1, z + 1).
  signs: vec4u,
}

fn load_row(workgroup: u32, local: vec3u) -> Row {
  let number = batch.first_tile + workgroup;
  let tile = number * TILE_WORDS;
  let at = tile + TILE_SIGNS + local.x + TILE_EDGE * local.y;
  return Row(
    number * TILE_ROWS + local.x + 8u * local.y,
    tile,
    local.x,
    local.y,
    vec3u(tiles[tile + TILE_NODES], tiles[tile + TILE_NODES + 1u], tiles[tile + TILE_NODES + 2u]),
    vec4u(tiles[at], tiles[at + 1u], tiles[at + TILE_EDGE], tiles[at + TILE_EDGE + 1u]),
  );
}

// The cells of a row that lie in the grid, or 0 if the surface crosses none.
fn cells_of(row: Row) -> u32 {
  let outside_grid = row.y + 1u >= row.nodes.y || row.z + 1u >= row.nodes.z;
  let uncrossed = all(row.signs == vec4u(0u)) || all(row.signs == vec4u(0x1ffu));
  return select(row.nodes.x - 1u, 0u, outside_grid || uncrossed);
}

// Where a cell's case starts.
fn case_of(row: Row, x: u32) -> u32 {
  return dot((row.signs >> vec4u(x)) & vec4u(3u), vec4u(1u, 4u, 16u, 64u)) * CASE_WORDS;
}
