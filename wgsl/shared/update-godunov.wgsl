// The first-order upwind scheme for the eikonal equation at unit spacing and speed.

// Solves the sum over axes of max(t - upwind, 0)² = 1 for t.
fn godunov(upwind: vec3f) -> f32 {
  // Working above the lowest neighbour avoids cancellation. An axis that is a whole step above it
  // takes no part, so clamping there changes nothing and keeps FAR out of the squares.
  let lowest = least(upwind);
  let above = min(upwind - lowest, vec3f(1.0));
  let c = max(above.x, max(above.y, above.z));
  let b = above.x + above.y + above.z - c;
  let from_two = 0.5 * (b + sqrt(2.0 - b * b));
  let sum = b + c;
  let from_three = (sum + sqrt(max(sum * sum - 3.0 * (b * b + c * c - 1.0), 0.0))) / 3.0;
  return lowest + select(from_two, from_three, c < from_two);
}

fn may_improve(here: u32, neighbour: u32) -> bool {
  return value_at(neighbour) < value_at(here);
}

// With `offer`, the neighbours hear of the node even if it does not change.
fn improve(s: Stencil, offer: bool) -> Outcome {
  let before = value_at(s.here);
  let behind = values_at(s.behind);
  let ahead = values_at(s.ahead);
  let upwind = min(behind, ahead);
  let value = min(before, max(godunov(upwind), SEED_RADIUS));

  // The colour comes along from the lowest neighbour.
  let lowest = least(upwind);
  let donors = select(s.ahead, s.behind, behind <= ahead);
  let donor = select(select(donors.z, donors.y, upwind.y == lowest), donors.x, upwind.x == lowest);

  let tolerance = tolerance_at(value);
  let news = offer || before - value > tolerance;
  let above = vec3f(select(FAR, max(value + tolerance, SEED_RADIUS), news));
  return Outcome(before, value, source_at(donor), behind > above, ahead > above, tolerance, 0u);
}
