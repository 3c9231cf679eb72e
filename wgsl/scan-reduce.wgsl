// Reduce-then-scan: three dispatches, and no workgroup reads what another of its dispatch wrote.
// The first half of a tile's state holds its total, and then the total of the tiles before it.

@compute @workgroup_size(THREADS)
fn reduce_tiles(
  @builtin(local_invocation_index) thread: u32,
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
) {
  let tile = group.y * groups.x + group.x;
  if (tile >= params.tiles) {
    return;
  }
  let total = reduce_tile(tile, thread);
  if (thread == 0u) {
    atomicStore(&progress.states[tile][0], total);
  }
}

@compute @workgroup_size(THREADS)
fn scan_totals(@builtin(local_invocation_index) thread: u32) {
  let run = (params.tiles + THREADS - 1u) / THREADS;
  let range = min(vec2u(thread, thread + 1u) * run, vec2u(params.tiles));
  var total = IDENTITY;
  for (var tile = range.x; tile < range.y; tile++) {
    total = combine(total, atomicLoad(&progress.states[tile][0]));
  }
  sh_runs[thread] = total;
  workgroupBarrier();
  var prefix = IDENTITY;
  for (var i = 0u; i < thread; i++) {
    prefix = combine(prefix, sh_runs[i]);
  }
  for (var tile = range.x; tile < range.y; tile++) {
    prefix = combine(prefix, atomicExchange(&progress.states[tile][0], prefix));
  }
}

@compute @workgroup_size(THREADS)
fn scan_from_totals(
  @builtin(local_invocation_index) thread: u32,
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
) {
  let tile = group.y * groups.x + group.x;
  if (tile >= params.tiles) {
    return;
  }
  reduce_tile(tile, thread);
  write_run(tile, thread, combine(atomicLoad(&progress.states[tile][0]), total_before(thread)));
}
