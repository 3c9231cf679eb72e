// Runs a stage on the bricks that hold a seed. Most hold none, so a workgroup takes BRICKS_PER_WORKGROUP slots.
// The stage defines `visit`, in which each of the 64 invocations takes one node of every layer.

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let skipped = group.x * BRICKS_PER_WORKGROUP;
  let first = span.first + skipped;
  var seeded = 0u;
  var bit = 1u;
  for (var slot = first; slot < first + min(BRICKS_PER_WORKGROUP, span.count - skipped); slot++) {
    seeded |= select(0u, bit, atomicLoad(&schedule[brick_word(slot, BRICK_STAMP)]) != 0u);
    bit *= 2u;
  }
  for (; seeded != 0u; seeded &= seeded - 1u) {
    visit(first + firstTrailingBit(seeded), thread);
  }
}
