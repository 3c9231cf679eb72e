// Picks the bricks that the remedy phase checks next, if any are due.

@compute @workgroup_size(1)
fn main() {
  launches = Launches(array(0u, 1u, 1u), array(0u, 1u, 1u));
  if (!is_remedy_due() || is_solved()) {
    return;
  }
  let checked = atomicLoad(&schedule[HEADER_CHECKED]);
  let count = min(params.bricks - checked, plan.most_checked);
  plan.first_checked = checked + 1u;
  launches.remedy[0] = count;
  atomicStore(&schedule[HEADER_CHECKED], (checked + count) % params.bricks);
  atomicStore(&schedule[HEADER_UNTOUCHED], 1u);
  atomicStore(&schedule[HEADER_PHASE], PHASE_REMEDY);
}
