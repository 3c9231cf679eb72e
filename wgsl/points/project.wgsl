// Turns a point into the pixels that it covers. The including stage defines `cover_centre` and `cover`.

@group(0) @binding(1) var<uniform> first: u32;
@group(0) @binding(2) var<storage, read> points: array<vec4u>;

const NO_PIXEL = 0xffffffffu;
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

// It has no branches, and converts through signed numbers, which both save a software adapter much time.
fn project(number: u32) -> Splat {
  let index = number * frame.stride;
  let point = points[index];
  let arm = bitcast<vec3f>(point.xyz) - frame.eye;
  let distance = dot(arm, frame.forward);
  let is_seen = (index < frame.count) & (distance >= frame.near);

  let size = vec2f(vec2i(frame.size));
  let shrink = 1.0 / select(1.0, distance, is_seen);
  let centre = vec2f(dot(arm, frame.right), dot(arm, frame.down)) * shrink + 0.5 * size;
  let is_inside = is_seen & all((centre >= vec2f()) & (centre < size));
  let pixel = select(NO_PIXEL, dot(vec2u(vec2i(centre)), vec2u(1u, frame.size.x)), is_inside);

  let code = f32(i32(point.w >> 24u));
  let radius = frame.largest_radius * frame.focal * shrink * exp2((code - 255.0) * (1.0 / CODES_PER_OCTAVE));
  let drawn = select(0.0, select(radius, LARGEST_DISC, radius > LARGEST_DISC), is_seen & (code > 0.0));
  return Splat(pixel, key_of(distance), point.w & 0xffffffu, drawn, centre);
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
