// All that the scan asks of subgroups. Tests replace this file to emulate other sizes.
enable subgroups;

struct Invocation {
  @builtin(local_invocation_index) index: u32,
  @builtin(subgroup_invocation_id) lane: u32,
  @builtin(subgroup_size) lanes: u32,
}

// The thread's lane, and the size of its subgroup.
fn lane_and_size(invocation: Invocation) -> vec2u {
  return vec2u(invocation.lane, invocation.lanes);
}

fn is_first_lane() -> bool {
  return subgroupElect();
}

fn from_first_lane(value: u32) -> u32 {
  return subgroupBroadcastFirst(value);
}

fn from_lane(value: u32, lane: u32) -> u32 {
  return subgroupShuffle(value, lane);
}
