// The parallel test environment. Each testing invocation plays every thread of the test, each in another
// instance. `run_test` is generated from the test's data.

@group(0) @binding(4) var<storage, read_write> scratch: array<atomic<u32>>;

// For each thread, a permutation of the invocations. An instance's threads are in different workgroups, as far
// as there are enough of them, and neighbouring lanes meet different workgroups.
fn instance_of(place: u32, lane: u32, role: u32) -> u32 {
  if role == 0u { return place * THREADS + lane; }
  let count = params.testing_workgroups;
  let other_lane = lane * params.lane_factor % THREADS;
  let other_place = (place + 1u + (other_lane + params.salt + role) % (count - 1u)) % count;
  return other_place * THREADS + other_lane;
}

fn stress(place: u32, loops: u32, stores: u32) {
  let line = select(place * params.lines / params.workgroups, place % params.lines, params.round_robin != 0u);
  let mixed = ((params.salt + line) * 2654435761u) >> 16u;
  let at = line * LINE_SPREAD * params.line_words + mixed % (LINE_SPREAD * params.line_words);
  var seen = 0u;
  for (var turn = 0u; turn < loops; turn++) {
    if (stores & 1u) != 0u { atomicStore(&scratch[at], turn); } else { seen |= atomicLoad(&scratch[at]); }
    if (stores & 2u) != 0u { atomicStore(&scratch[at], turn); } else { seen |= atomicLoad(&scratch[at]); }
  }
  // Never true, but it keeps the loads alive.
  if seen == 0xffffffffu { atomicStore(&scratch[at], 0u); }
}

// Workgroups need not run together, so the wait is bounded. A spinning lane holds up its subgroup; a workgroup
// barrier would be a fence that the test does not have.
fn meet(lane: u32) {
  if lane == 0u { atomicAdd(&arrived, 1u); }
  if lane % SPINNER_SPACING != 0u { return; }
  for (var spin = 0u; spin < params.spins; spin++) {
    if atomicLoad(&arrived) >= params.testing_workgroups { break; }
  }
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let place = (group.x * params.workgroup_factor + params.workgroup_shift) % params.workgroups;
  let testing = place < params.testing_workgroups;
  stress(
    place,
    select(params.stress_loops, params.pre_stress_loops, testing),
    select(params.stress_stores, params.pre_stress_stores, testing),
  );
  if testing {
    if params.spins != 0u { meet(lane); }
    run_test(place, lane);
  }
}
