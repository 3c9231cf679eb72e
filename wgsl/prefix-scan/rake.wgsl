// Scans one value from each thread in workgroup memory. The host declares RAKE, which divides THREADS.

const GROUPS = THREADS / RAKE;

// A value for each thread, and the total of each group of RAKE threads.
var<workgroup> sh_runs: array<u32, THREADS>;
var<workgroup> sh_groups: array<u32, GROUPS>;

fn rake_reduce(rank: u32, value: u32) -> u32 {
  sh_runs[rank] = value;
  workgroupBarrier();
  if (rank < GROUPS) {
    var group_total = IDENTITY;
    for (var i = 0u; i < RAKE; i++) {
      group_total = combine(group_total, sh_runs[rank * RAKE + i]);
    }
    sh_groups[rank] = group_total;
  }
  workgroupBarrier();
  var total = IDENTITY;
  if (rank == 0u) {
    for (var group = 0u; group < GROUPS; group++) {
      total = combine(total, sh_groups[group]);
    }
  }
  return total;
}

fn rake_before(rank: u32) -> u32 {
  var total = IDENTITY;
  let own_group = rank / RAKE;
  for (var group = 0u; group < own_group; group++) {
    total = combine(total, sh_groups[group]);
  }
  for (var i = own_group * RAKE; i < rank; i++) {
    total = combine(total, sh_runs[i]);
  }
  return total;
}
