// How the threads of a workgroup work together without subgroups.

struct Invocation {
  @builtin(local_invocation_index) index: u32,
}

// A thread's place in the order of operands. All threads call it, once.
fn rank_of(invocation: Invocation) -> u32 {
  return invocation.index;
}

// Returns the total of the values to rank 0. All threads call it, with a barrier between one call and the next.
fn reduce_threads(rank: u32, value: u32) -> u32 {
  return rake_reduce(rank, value);
}

// After reduce_threads: the total of the values of lower ranks.
fn total_before(rank: u32) -> u32 {
  return rake_before(rank);
}
