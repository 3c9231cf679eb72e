// Decides what an iteration does: relax active bricks, check a slice for the remedy phase, or nothing.
// An idle iteration changes no state, so the result does not depend on where chunks end.

@group(0) @binding(2) var<storage, read_write> plan: Plan;
@group(0) @binding(3) var<storage, read_write> launches: Launches;

// Checking a brick costs about a quarter of relaxing it.
const CHECKS_PER_VISIT = 4u;
const MAX_WORKGROUPS = 65535u;

@compute @workgroup_size(1)
fn main() {
  plan.relaxing = 0u;
  launches = Launches(array(0u, 1u, 1u), array(0u, 1u, 1u));
  if (plan.spent >= params.chunk_budget) {
    return;
  }

  let front = atomicLoad(&schedule[HEADER_FRONT]);
  let checked = atomicLoad(&schedule[HEADER_CHECKED]);
  if (checked == 0u && front != IDLE) {
    plan.relaxing = 1u;
    plan.colour = atomicAdd(&schedule[HEADER_ITERATION], 1u) & 1u;
    plan.key_limit = max(front, bitcast<u32>(bitcast<f32>(front) + params.window));
    // The bricks that wait, and those that are woken, set it anew.
    atomicStore(&schedule[HEADER_FRONT], IDLE);
    atomicStore(&schedule[HEADER_UNTOUCHED], 0u);
  } else if (checked == 0u && atomicLoad(&schedule[HEADER_UNTOUCHED]) == 1u) {
    atomicStore(&schedule[HEADER_PHASE], PHASE_DONE);
  } else {
    let count = min(params.bricks - checked, min(params.list_capacity * CHECKS_PER_VISIT, MAX_WORKGROUPS));
    plan.first_checked = checked + 1u;
    plan.spent += count / CHECKS_PER_VISIT;
    launches.remedy[0] = count;
    atomicStore(&schedule[HEADER_CHECKED], (checked + count) % params.bricks);
    atomicStore(&schedule[HEADER_UNTOUCHED], 1u);
    atomicStore(&schedule[HEADER_PHASE], PHASE_REMEDY);
  }
}
