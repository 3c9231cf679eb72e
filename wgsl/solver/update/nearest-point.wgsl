// A node adopts a neighbour's nearest point when that is closer, and stores the true distance to it.
// The diagonal neighbours keep alive the points whose regions are thinner than a voxel, as those of a dense,
// smooth surface are. They halve the error there.

@group(0) @binding(7) var<storage, read> sites: array<vec4u>;

// The sources of a node's neighbours.
struct Candidates {
  behind: vec3u,
  ahead: vec3u,
  diagonals: vec4u,
}

fn sources_at(addresses: vec3u) -> vec3u {
  return vec3u(source_at(addresses.x), source_at(addresses.y), source_at(addresses.z));
}

fn lowest_source(c: Candidates) -> u32 {
  let three = min(min(c.behind, c.ahead), c.diagonals.xyz);
  return min(min(three.x, three.y), min(three.z, c.diagonals.w));
}

fn without(c: Candidates, source: u32) -> Candidates {
  return Candidates(
    select(c.behind, vec3u(NO_SOURCE), c.behind == vec3u(source)),
    select(c.ahead, vec3u(NO_SOURCE), c.ahead == vec3u(source)),
    select(c.diagonals, vec4u(NO_SOURCE), c.diagonals == vec4u(source)),
  );
}

fn may_improve(here: u32, position: vec3f, neighbour: u32) -> bool {
  let source = source_at(neighbour);
  let gap = distance(position, bitcast<vec3f>(sites[select(source, 0u, source == NO_SOURCE)].xyz));
  return (source != NO_SOURCE) & (gap + tolerance_at(gap) < value_at(here));
}

// With `offer`, the neighbours hear of the node even if it does not change.
fn improve(s: Stencil, offer: bool) -> Outcome {
  let before = value_at(s.here);
  var outcome = Outcome(before, before, NO_SOURCE, vec3(false), vec3(false), 0.0, 0u);
  let own = source_at(s.here);
  // The node's own site is read only to be offered.
  let known = select(own, NO_SOURCE, offer);
  let diagonals = vec4u(sources_at(s.diagonals.xyz), source_at(s.diagonals.w));
  var candidates = without(Candidates(sources_at(s.behind), sources_at(s.ahead), diagonals), known);
  var offset = vec3f();

  // Each distinct site is read once. Far from the cloud there is mostly just one.
  var source = select(lowest_source(candidates), own, offer && own != NO_SOURCE);
  while (source != NO_SOURCE) {
    let from_site = s.position - bitcast<vec3f>(sites[source].xyz);
    let gap = select(length(from_site), before, source == own);
    if (gap < outcome.value || source == own) {
      outcome.value = gap;
      outcome.source = source;
      offset = from_site;
    }
    outcome.fetches++;
    candidates = without(candidates, source);
    source = lowest_source(candidates);
  }

  outcome.tolerance = tolerance_at(outcome.value);
  if (outcome.source != NO_SOURCE) {
    // One step along an axis changes the squared distance by 1 ± 2 * offset.
    let stepped = dot(offset, offset) + 1.0;
    let slope = 2.0 * offset * s.direction;
    let to_beat_behind = max(values_at(s.behind) - outcome.tolerance, vec3f());
    let to_beat_ahead = max(values_at(s.ahead) - outcome.tolerance, vec3f());
    outcome.helps_behind = max(stepped - slope, vec3f()) < to_beat_behind * to_beat_behind;
    outcome.helps_ahead = max(stepped + slope, vec3f()) < to_beat_ahead * to_beat_ahead;
  }
  return outcome;
}
