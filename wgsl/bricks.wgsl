// Addressing of nodes in bricks. The constants come from src/core/grid/bricks.ts.

// The number of a node within its brick.
fn node_in_brick(node: vec3u) -> u32 {
  let local = node % BRICK_EDGE;
  return local.x + BRICK_EDGE * (local.y + BRICK_EDGE * local.z);
}

// The entry of the page table that covers a node, for a grid of `bricks` bricks along each axis.
fn table_index(node: vec3u, bricks: vec3u) -> u32 {
  let brick = node / BRICK_EDGE;
  return brick.x + bricks.x * (brick.y + bricks.y * brick.z);
}
