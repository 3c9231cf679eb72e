// The first-order upwind scheme for the eikonal equation at unit spacing and speed.

// Solves the sum over axes of max(t - upwind, 0)² = 1 for t.
fn godunov(upwind: vec3f) -> f32 {
  let low = lesser(upwind.x, upwind.y);
  let high = greater(upwind.x, upwind.y);
  let a = lesser(low, upwind.z);
  // Working above the lowest neighbour avoids cancellation. An axis that is a whole step above it
  // takes no part, so clamping there changes nothing.
  let b = lesser(lesser(high, greater(low, upwind.z)) - a, 1.0);
  let highest = greater(high, upwind.z) - a;
  // The third axis takes part when it lies below the solution for two.
  let three = highest * highest + (highest - b) * (highest - b) < 1.0;
  let c = select(0.0, highest, three);
  let root = sqrt(select(2.0 - b * b, 3.0 - 2.0 * (b * b + c * c - b * c), three));
  return a + (b + c + root) * select(0.5, 1.0 / 3.0, three);
}

fn may_improve(here: u32, position: vec3f, neighbour: u32) -> bool {
  return value_at(neighbour) < value_at(here);
}

// With `offer`, the neighbours hear of the node even if it does not change.
fn improve(s: Stencil, offer: bool) -> Outcome {
  return improve_between(s, values_at(s.behind), values_at(s.ahead), offer);
}

fn improve_between(s: Stencil, behind: vec3f, ahead: vec3f, offer: bool) -> Outcome {
  let before = value_at(s.here);
  let upwind = each_lesser(behind, ahead);
  let value = lesser(before, greater(godunov(upwind), SEED_RADIUS));

  // The colour comes along from the lowest neighbour.
  let lowest = least(upwind);
  let donors = select(s.ahead, s.behind, behind <= ahead);
  let donor = select(select(donors.z, donors.y, upwind.y == lowest), donors.x, upwind.x == lowest);

  let tolerance = tolerance_at(value);
  let news = offer | (before - value > tolerance);
  let above = vec3f(select(FAR, greater(value + tolerance, SEED_RADIUS), news));
  return Outcome(before, value, source_at(donor), behind > above, ahead > above, tolerance, 0u);
}
