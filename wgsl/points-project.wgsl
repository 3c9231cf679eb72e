// Turns a point into the pixels that it covers. The including stage defines `cover_centre` and `cover`.

@group(0) @binding(1) var<uniform> first: u32;
@group(0) @binding(2) var<storage, read> points: array<vec4u>;

const NO_PIXEL = 0xffffffffu;
// In pixels. It bounds an invocation's work.
const LARGEST_DISC = 24.0;
// A smaller disc holds the middle of no pixel but its own.
const SMALLEST_DISC = 0.5;

struct Splat {
  // The pixel under the point, or NO_PIXEL.
  pixel: u32,
  key: u32,
  color: u32,
  // In pixels.
  radius: f32,
  centre: vec2f,
}

// The depth and colour passes must agree on every key, though each is compiled by itself and may round in its
// own way. So the colour pass takes keys this close for equal.
const KEY_SLACK = 4u;

fn project(number: u32) -> Splat {
  var splat = Splat(NO_PIXEL, 0u, 0u, 0.0, vec2f());
  let index = number * frame.stride;
  if index >= frame.count { return splat; }
  let point = points[index];
  let arm = bitcast<vec3f>(point.xyz) - frame.eye;
  let distance = dot(arm, frame.forward);
  if !(distance >= frame.near) { return splat; }

  let size = vec2f(frame.size);
  let shrink = 1.0 / distance;
  splat.centre = vec2f(dot(arm, frame.right), dot(arm, frame.down)) * shrink + 0.5 * size;
  splat.key = key_of(distance);
  splat.color = point.w & 0xffffffu;
  if all(splat.centre >= vec2f()) && all(splat.centre < size) {
    splat.pixel = u32(splat.centre.y) * frame.size.x + u32(splat.centre.x);
  }
  let largest = frame.largest_radius * frame.focal * shrink;
  if largest > SMALLEST_DISC && point.w > 0xffffffu {
    splat.radius = min(largest * exp2((f32(point.w >> 24u) - 255.0) / CODES_PER_OCTAVE), LARGEST_DISC);
  }
  return splat;
}

// Along one side of the picture: the first pixel whose middle is within reach, and the one after the last.
fn span(centre: f32, reach: f32, side: f32) -> vec2u {
  return vec2u(clamp(vec2f(ceil(centre - reach - 0.5), floor(centre + reach + 0.5)), vec2f(), vec2f(side)));
}

fn has_disc(splat: Splat) -> bool {
  let middle = 0.5 * vec2f(frame.size);
  return (splat.radius > SMALLEST_DISC) & all(abs(splat.centre - middle) <= middle + splat.radius);
}

// Covers every pixel whose middle is in the disc, except `splat.pixel`.
fn cover_disc(splat: Splat) {
  let size = vec2f(frame.size);
  let rows = span(splat.centre.y, splat.radius, size.y);
  for (var y = rows.x; y < rows.y; y++) {
    let rise = f32(y) + 0.5 - splat.centre.y;
    let half_width = sqrt(max(0.0, splat.radius * splat.radius - rise * rise));
    let row = y * frame.size.x + span(splat.centre.x, half_width, size.x);
    for (var pixel = row.x; pixel < row.y; pixel++) {
      if pixel != splat.pixel { cover(pixel, splat); }
    }
  }
}

// Whether no point of a batch, nor its disc, can touch the picture.
fn is_out_of_sight(batch: u32) -> bool {
  if frame.culls == 0u { return false; }
  let sphere = bitcast<vec4f>(points[frame.count + batch]);
  let arm = sphere.xyz - frame.eye;
  let distance = dot(arm, frame.forward);
  // The planes through the eye and the picture's edges, moved out by a disc and a pixel for rounding.
  let edges = 0.5 * vec2f(frame.size) + LARGEST_DISC + 1.0;
  let beyond = abs(vec2f(dot(arm, frame.right), dot(arm, frame.down))) - edges * distance;
  let normals = sqrt(vec2f(dot(frame.right, frame.right), dot(frame.down, frame.down)) + edges * edges);
  return any(beyond > sphere.w * normals) || distance < -sphere.w;
}

// A workgroup draws a batch. An invocation that takes several points leaves their discs for last, because a
// software adapter pays for that code whenever it passes it, even with nothing to draw.
@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let start = first + group.x * BATCH;
  if is_out_of_sight(start / BATCH) { return; }
  var discs = 0u;
  var bit = 1u;
  for (var number = start + thread; number < start + BATCH; number += THREADS) {
    let splat = project(number);
    cover_centre(splat);
    discs |= select(0u, bit, has_disc(splat));
    bit *= 2u;
  }
  for (; discs != 0u; discs &= discs - 1u) {
    cover_disc(project(start + thread + THREADS * firstTrailingBit(discs)));
  }
}
