// Writes the points in their final order, each with a radius that closes the gaps to its neighbours.

// For each batch of THREADS points in the output, the batch in Morton order that it takes.
@group(0) @binding(3) var<storage, read> batches: array<u32>;
@group(0) @binding(4) var<storage, read_write> ordered: array<vec4u>;

// Neighbours are sought this many places to either side.
const WINDOW = 16u;
// Discs that reach the fourth nearest point leave e^-4 of a randomly sampled surface open. The window misses
// some neighbours, so the distance that it finds is too long by about this much.
const OVERESTIMATE = 1.15;

fn radius_code(place: u32) -> u32 {
  let centre = position_at(place);
  // The four least squared distances, in rising order.
  var nearest = vec4f(3.0e38);
  for (var other = max(place, WINDOW) - WINDOW; other < min(place + WINDOW + 1u, params.count); other++) {
    if other == place { continue; }
    let arm = position_at(other) - centre;
    nearest = min(nearest, max(vec4f(0.0, nearest.xyz), vec4f(dot(arm, arm))));
  }
  let share = sqrt(nearest.w) / (OVERESTIMATE * params.largest_radius);
  if !(share > 0.0) { return 0u; }
  return u32(clamp(round(255.0 + CODES_PER_OCTAVE * log2(min(share, 1.0))), 0.0, 255.0));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let at = params.first + id.x;
  if at >= params.count { return; }
  let place = batches[at / THREADS] * THREADS + at % THREADS;
  var point = points[values[place]];
  if params.largest_radius > 0.0 { point.w = (point.w & 0xffffffu) | (radius_code(place) << 24u); }
  ordered[at] = point;
}
