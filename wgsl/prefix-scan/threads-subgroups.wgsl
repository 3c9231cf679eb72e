// The functions of threads-plain.wgsl, with subgroups of any size from 4 to 128.

var<workgroup> sh_subgroups: atomic<u32>;
// The subgroup size, or 0 if some subgroup is not full. The workgroup then does without them.
var<workgroup> sh_lanes: u32;

// WGSL does not say which threads share a subgroup, so subgroups draw tickets and ranks follow from those.
fn rank_of(invocation: Invocation) -> u32 {
  let own = lane_and_size(invocation);
  var ticket = 0u;
  if (is_first_lane()) {
    ticket = atomicAdd(&sh_subgroups, 1u);
  }
  // Before the next subgroup operation, so that the lanes have met again.
  workgroupBarrier();
  ticket = from_first_lane(ticket);
  let all_full = atomicLoad(&sh_subgroups) * own.y == THREADS;
  if (invocation.index == 0u) {
    sh_lanes = select(0u, own.y, all_full);
  }
  return select(invocation.index, ticket * own.y + own.x, all_full);
}

// An inclusive scan by shuffles, since the built-in ones know only sums and products.
fn scan_lanes(value: u32, lane: u32, lanes: u32) -> u32 {
  var total = value;
  for (var gap = 1u; gap < lanes; gap *= 2u) {
    let earlier = from_lane(total, (lane - gap) & (lanes - 1u));
    total = select(total, combine(earlier, total), lane >= gap);
  }
  return total;
}

// A Ladner-Fischer network whose radix is the subgroup size. It leaves an inclusive scan in sh_runs.
fn reduce_threads(rank: u32, value: u32) -> u32 {
  let lanes = workgroupUniformLoad(&sh_lanes);
  if (lanes == 0u) {
    return rake_reduce(rank, value);
  }
  let lane = rank & (lanes - 1u);
  var total = scan_lanes(value, lane, lanes);
  // Blocks of `span` ranks are scanned. Each turn joins them, `lanes` at a time.
  for (var span = lanes; span < THREADS; span *= lanes) {
    sh_runs[rank] = total;
    workgroupBarrier();
    let first = rank & ~(span * lanes - 1u);
    // Lanes past the last block repeat it, and nobody asks for their result.
    let block_total = sh_runs[min(first + (lane + 1u) * span, THREADS) - 1u];
    workgroupBarrier();
    let block = (rank - first) / span;
    let earlier = from_lane(scan_lanes(block_total, lane, lanes), max(block, 1u) - 1u);
    total = select(total, combine(earlier, total), block > 0u);
  }
  sh_runs[rank] = total;
  workgroupBarrier();
  return sh_runs[THREADS - 1u];
}

fn total_before(rank: u32) -> u32 {
  if (sh_lanes == 0u) {
    return rake_before(rank);
  }
  return select(IDENTITY, sh_runs[max(rank, 1u) - 1u], rank > 0u);
}
