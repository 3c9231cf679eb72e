// Decides whether an iteration relaxes active bricks or idles.
// An idle iteration changes no state, so the result does not depend on where chunks end.

@compute @workgroup_size(1)
fn main() {
  plan.relaxing = 0u;
  launches = Launches(array(0u, 1u, 1u), array(0u, 1u, 1u));
  if (plan.spent >= params.chunk_budget || is_remedy_due()) {
    return;
  }
  let front = atomicLoad(&schedule[HEADER_FRONT]);
  plan.relaxing = 1u;
  plan.colour = atomicAdd(&schedule[HEADER_ITERATION], 1u) & 1u;
  plan.key_limit = max(front, bitcast<u32>(bitcast<f32>(front) + params.window));
  // The bricks that wait, and those that are woken, set it anew.
  atomicStore(&schedule[HEADER_FRONT], IDLE);
  atomicStore(&schedule[HEADER_UNTOUCHED], 0u);
}
