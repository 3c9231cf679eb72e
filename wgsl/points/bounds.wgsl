// Writes, after the ordered points, a sphere round each batch of them: its centre, then its radius.

@group(0) @binding(3) var<storage, read_write> ordered: array<vec4u>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let start = params.first + id.x * THREADS;
  if start >= params.count { return; }
  var low = bitcast<vec3f>(ordered[start].xyz);
  var high = low;
  for (var at = start + 1u; at < min(start + THREADS, params.count); at++) {
    let position = bitcast<vec3f>(ordered[at].xyz);
    low = min(low, position);
    high = max(high, position);
  }
  let centre = 0.5 * (low + high);
  ordered[params.count + start / THREADS] = bitcast<vec4u>(vec4f(centre, length(max(high - centre, centre - low))));
}
