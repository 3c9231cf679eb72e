// `nearest-point` in a flood: a node passes on its site, so that no site is read for the node before.

struct Passed {
  source: u32,
  site: vec3f,
}

// Stands in for the site of a node that has none. Its square is far inside the range of floats.
const NOWHERE = vec3f(0x1p40);

fn passed_at(address: u32) -> Passed {
  let source = source_at(address);
  let site = bitcast<vec3f>(sites[select(source, 0u, source == NO_SOURCE)].xyz);
  return Passed(source, select(site, NOWHERE, source == NO_SOURCE));
}

struct Candidate {
  passed: Passed,
  squared: f32,
}

fn candidate(position: vec3f, passed: Passed) -> Candidate {
  let offset = position - passed.site;
  return Candidate(passed, dot(offset, offset));
}

// The first on a tie.
fn nearer(a: Candidate, b: Candidate) -> Candidate {
  let wins = b.squared < a.squared;
  return Candidate(
    Passed(select(a.passed.source, b.passed.source, wins), select(a.passed.site, b.passed.site, wins)),
    select(a.squared, b.squared, wins),
  );
}

fn flood_node(s: Stencil, behind: Behind) -> Flooded {
  let own = candidate(s.position, passed_at(s.here));
  let x = candidate(s.position, behind.x);
  let y = candidate(s.position, behind.y);
  let z = candidate(s.position, behind.z);
  let diagonal = nearer(candidate(s.position, behind.xy), candidate(s.position, behind.xz));
  let best = nearer(nearer(nearer(own, x), nearer(y, z)), diagonal);

  let value = sqrt(best.squared);
  let tolerance = tolerance_at(value);
  // How much nearer a neighbour is to this site than to its own, in squares, changes linearly with a step.
  let apart = vec3f(behind.x.site.x, behind.y.site.y, behind.z.site.z) - best.passed.site;
  let gains = vec3f(x.squared, y.squared, z.squared) - best.squared + 2.0 * s.direction * apart;
  let helps = gains > vec3f(2.0 * value * tolerance);
  let before = select(value, FAR, best.passed.source != own.passed.source);
  return Flooded(Outcome(before, value, best.passed.source, helps, vec3(false), tolerance, 3u), best.passed);
}
