// Outlines the bricks that wait for the solver: an instance for each entry of the page table.
// Needs render-frame.wgsl. The schedule's constants come from src/core/solver/schedule.ts.

@group(0) @binding(1) var<storage, read> table: array<u32>;
@group(0) @binding(2) var<storage, read> schedule: array<u32>;

// Two vertices for each of a cube's twelve edges.
@vertex
fn outline(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> @builtin(position) vec4f {
  let slot = table[index];
  let brick = vec3u(index, index / frame.bricks.x, index / (frame.bricks.x * frame.bricks.y)) % frame.bricks;
  // The whole front would hide a slice, so with one, only the bricks that it cuts are outlined.
  let layer = u32(frame.slice_at / frame.node_step[frame.slice_axis] + 0.5) / BRICK_EDGE;
  let off_slice = frame.contour_step > 0.0 && brick[frame.slice_axis] != layer;
  if slot == VOID_SLOT || off_slice || schedule[FIRST_KEY + slot * BRICK_WORDS] == IDLE {
    return vec4f(2.0, 2.0, 0.0, 1.0);
  }
  let corner = (vec3u(vertex % 8u) >> ((vec3u(0u, 1u, 2u) + vertex / 8u) % 3u)) & vec3u(1u);
  let place = vec3f(min((brick + corner) * BRICK_EDGE, frame.nodes)) - 0.5;
  let arm = place * frame.node_step - frame.eye;
  let x = dot(arm, frame.right) / dot(frame.right, frame.right);
  let y = dot(arm, frame.up) / dot(frame.up, frame.up);
  return vec4f(x, y, NEAR, dot(arm, frame.forward));
}

@fragment
fn main() -> @location(0) vec4f {
  return vec4f(BRICK_COLOR, 1.0);
}
