// Stands in for wgsl/prefix-scan/lanes.wgsl: subgroups made of workgroup memory and barriers.
// The last tile's length chooses them, so one compiled shader meets every size. Modulo 8, it gives:
// 0 to 5, full subgroups of 4 to 128; 6, subgroups of 32 with 16 lanes in use; 7, of 128 with 64.

struct Invocation {
  @builtin(local_invocation_index) index: u32,
}

var<workgroup> sh_exchange: array<u32, THREADS>;
// The thread's place when subgroups are laid end to end, and how many lanes each has in use.
var<private> slot: u32;
var<private> in_use: u32;

fn lane_and_size(invocation: Invocation) -> vec2u {
  let choice = arrayLength(&last_input) % 8u;
  let size = array(4u, 8u, 16u, 32u, 64u, 128u, 32u, 128u)[choice];
  in_use = select(size, size / 2u, choice >= 6u);
  // A permutation that scatters a subgroup's threads, and puts its lanes out of order.
  slot = ((invocation.index ^ (invocation.index >> 3u)) * 77u + 13u) % THREADS;
  return vec2u(slot & (in_use - 1u), size);
}

fn is_first_lane() -> bool {
  return (slot & (in_use - 1u)) == 0u;
}

fn from_first_lane(value: u32) -> u32 {
  return from_lane(value, 0u);
}

fn from_lane(value: u32, lane: u32) -> u32 {
  sh_exchange[slot] = value;
  workgroupBarrier();
  let found = sh_exchange[(slot & ~(in_use - 1u)) + min(lane, in_use - 1u)];
  workgroupBarrier();
  return select(0xbadbad00u, found, lane < in_use);
}
