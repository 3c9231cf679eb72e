// Scanning within one tile, without subgroups. Each thread owns a run of consecutive words.
// The host declares THREADS and RAKE, which divides it.

struct Params {
  count: u32,
  tiles: u32,
  // Words per thread.
  run: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> input: array<u32>;
@group(0) @binding(2) var<storage, read_write> output: array<u32>;

const IDENTITY = 0u;

// Callers keep the earlier operand on the left, so the operator need only be associative.
fn combine(left: u32, right: u32) -> u32 {
  return left + right;
}

const GROUPS = THREADS / RAKE;

// The total of each thread's run, and of each group of RAKE threads.
var<workgroup> sh_runs: array<u32, THREADS>;
var<workgroup> sh_groups: array<u32, GROUPS>;

// The first word of a thread's run, and the one past its last.
fn run_range(tile: u32, thread: u32) -> vec2u {
  let start = (tile * THREADS + thread) * params.run;
  return min(vec2u(start, start + params.run), vec2u(params.count));
}

fn reduce_run(tile: u32, thread: u32) -> u32 {
  let range = run_range(tile, thread);
  var total = IDENTITY;
  for (var i = range.x; i < range.y; i++) {
    total = combine(total, input[i]);
  }
  return total;
}

// Returns the tile's total to thread 0. All threads call it, with a barrier between one call and the next.
fn reduce_tile(tile: u32, thread: u32) -> u32 {
  sh_runs[thread] = reduce_run(tile, thread);
  workgroupBarrier();
  if (thread < GROUPS) {
    var group_total = IDENTITY;
    for (var i = 0u; i < RAKE; i++) {
      group_total = combine(group_total, sh_runs[thread * RAKE + i]);
    }
    sh_groups[thread] = group_total;
  }
  workgroupBarrier();
  var total = IDENTITY;
  if (thread == 0u) {
    for (var group = 0u; group < GROUPS; group++) {
      total = combine(total, sh_groups[group]);
    }
  }
  return total;
}

// After reduce_tile: the total of the runs before this thread's.
fn total_before(thread: u32) -> u32 {
  var total = IDENTITY;
  let own_group = thread / RAKE;
  for (var group = 0u; group < own_group; group++) {
    total = combine(total, sh_groups[group]);
  }
  for (var i = own_group * RAKE; i < thread; i++) {
    total = combine(total, sh_runs[i]);
  }
  return total;
}

// Scans a thread's run, given the total of every word before it.
fn write_run(tile: u32, thread: u32, prefix: u32) {
  let range = run_range(tile, thread);
  var total = prefix;
  for (var i = range.x; i < range.y; i++) {
    output[i] = total;
    total = combine(total, input[i]);
  }
}
