// Reduce-then-scan: three dispatches, and no workgroup reads what another of its dispatch wrote.
// The first word of a tile's state holds its total, and then the total of the tiles before it.

@compute @workgroup_size(THREADS)
fn reduce_tiles(
  invocation: Invocation,
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
) {
  let tile = group.y * groups.x + group.x;
  // Nothing needs the last tile's total.
  if (tile >= last_tile()) {
    return;
  }
  let rank = rank_of(invocation);
  let total = reduce_threads(rank, reduce_full_run(tile, rank));
  if (rank == 0u) {
    atomicStore(&progress.states[tile][0], total);
  }
}

@compute @workgroup_size(THREADS)
fn scan_totals(invocation: Invocation) {
  let rank = rank_of(invocation);
  let range = share_of(last_tile(), rank);
  var own = IDENTITY;
  for (var tile = range.x; tile < range.y; tile++) {
    own = combine(own, atomicLoad(&progress.states[tile][0]));
  }
  let total = reduce_threads(rank, own);
  var prefix = total_before(rank);
  for (var tile = range.x; tile < range.y; tile++) {
    let tile_total = atomicExchange(&progress.states[tile][0], prefix);
    prefix = combine(prefix, tile_total);
  }
  if (rank == 0u) {
    atomicStore(&progress.states[last_tile()][0], total);
  }
}

@compute @workgroup_size(THREADS)
fn scan_from_totals(
  invocation: Invocation,
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
) {
  let tile = group.y * groups.x + group.x;
  if (tile > last_tile()) {
    return;
  }
  let rank = rank_of(invocation);
  reduce_threads(rank, reduce_run(tile, rank));
  write_run(tile, rank, combine(atomicLoad(&progress.states[tile][0]), total_before(rank)));
}
