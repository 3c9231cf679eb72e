// Moves on through an active list that is too long for one submission.

@compute @workgroup_size(1)
fn main() {
  if (plan.relaxing != 0u) {
    launch_slice(plan.slice_end);
  }
}
