// The first-order upwind scheme for the eikonal equation with a speed field and any spacing.
// A node's source word holds its slowness as a float, or NO_SOURCE in a wall.

// Puts the two axes with the lower times first. Each is its time, then its weight.
fn in_order(axes: ptr<function, array<vec2f, 3>>, first: u32) {
  let one = (*axes)[first];
  let other = (*axes)[first + 1u];
  (*axes)[first] = select(one, other, other.x < one.x);
  (*axes)[first + 1u] = select(other, one, other.x < one.x);
}

// Solves the sum over axes of weight * max(t - upwind, 0)² = slowness² for t.
fn arrival(upwind: vec3f, slowness: f32) -> f32 {
  let lowest = least(upwind);
  // Times are taken above the lowest, in units of the slowness. An axis beyond the longest step takes no
  // part, so clamping there changes nothing and keeps FAR out of the squares.
  let weights = params.weights;
  let above = min(upwind - lowest, vec3f(2.0 * slowness * inverseSqrt(least(weights)))) / slowness;
  var axes = array(vec2f(above.x, weights.x), vec2f(above.y, weights.y), vec2f(above.z, weights.z));
  in_order(&axes, 0u);
  in_order(&axes, 1u);
  in_order(&axes, 0u);
  let b = axes[1].x;
  let c = axes[2].x;
  // An axis takes part when it lies below the solution for the axes before it.
  let wa = axes[0].y;
  let wb = select(0.0, axes[1].y, wa * b * b < 1.0);
  let wc = select(0.0, axes[2].y, wa * c * c + axes[1].y * (c - b) * (c - b) < 1.0);
  // This form of the discriminant has no large terms that cancel.
  let total = wa + wb + wc;
  let spread = wa * (wb * b * b + wc * c * c) + wb * wc * (c - b) * (c - b);
  return lowest + slowness * (wb * b + wc * c + sqrt(max(total - spread, 0.0))) / total;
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
  let word = source_at(s.here);
  let is_wall = word == NO_SOURCE;
  let slowness = bitcast<f32>(select(word, bitcast<u32>(1.0f), is_wall));
  let value = select(min(before, arrival(min(behind, ahead), slowness)), before, is_wall);

  let tolerance = params.tolerance * slowness + value * TIME_ROUNDING;
  let above = vec3f(select(FAR, value + tolerance, offer || before - value > tolerance));
  return Outcome(before, value, word, behind > above, ahead > above, tolerance, 0u);
}
