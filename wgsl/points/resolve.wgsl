// Last pass: shades the rasterised points into the view's colour and depth targets.

@group(0) @binding(1) var<storage, read> depths: array<u32>;
@group(0) @binding(2) var<storage, read> colors: array<u32>;

// Eye-dome lighting looks one pixel away for every this many rows, and leaves at least this much light.
const ROWS_PER_REACH = 600.0;
const DEEPEST_SHADE = 0.35;

struct Fragment {
  @location(0) color: vec4f,
  @builtin(frag_depth) depth: f32,
}

// The two totals of a word of points-color-packed.wgsl. Each carry from the low half was added to the high one.
fn unpack_pair(at: u32) -> vec2f {
  let sums = colors[at];
  let carries = colors[at + 2u];
  let low = (carries << 16u) + (sums & 0xffffu);
  let high = (carries & 0xffff0000u) + (sums >> 16u) - (carries & 0xffffu);
  return vec2f(f32(low), f32(high));
}

// Red, green and blue from 0 to 255, times the weight in w.
fn color_sums(pixel: u32) -> vec4f {
  if frame.shading == CLOSEST {
    let color = unpack4x8unorm(colors[pixel]);
    return vec4f(255.0 * color.rgb, ceil(color.a));
  }
  let at = 4u * pixel;
  if frame.shading == WIDE_SUMS {
    return vec4f(vec4u(colors[at], colors[at + 1u], colors[at + 2u], colors[at + 3u]));
  }
  return vec4f(unpack_pair(at), unpack_pair(at + 1u)).xzyw;
}

// Blue through green to sand, lighter all the way up.
fn height_color(position: vec2f, distance: f32) -> vec3f {
  let ray = vec3f(position - 0.5 * vec2f(frame.size), 1.0);
  let step = 3.0 * saturate(frame.ramp_at_eye + distance * dot(frame.ramp_slope, ray));
  let low = mix(vec3f(0.24, 0.38, 0.66), vec3f(0.2, 0.66, 0.68), saturate(step));
  let middle = mix(low, vec3f(0.6, 0.8, 0.45), saturate(step - 1.0));
  return mix(middle, vec3f(0.98, 0.84, 0.4), saturate(step - 2.0));
}

// How far a neighbour stands in front, as a share of the distance.
fn overhang(at: vec2i, distance: f32) -> f32 {
  let inside = vec2u(clamp(at, vec2i(), vec2i(frame.size) - 1));
  let key = depths[inside.y * frame.size.x + inside.x];
  if key == 0u { return 0.0; }
  return max(0.0, 1.0 - distance_of(key) / distance);
}

// Eye-dome lighting (Boucheny 2009). It goes by slopes, so a draft is as bright as the full picture.
fn light(at: vec2i, distance: f32) -> f32 {
  let reach = max(1, i32(round(f32(frame.size.y) / ROWS_PER_REACH)));
  let across = overhang(at + vec2i(reach, 0), distance) + overhang(at - vec2i(reach, 0), distance);
  let along = overhang(at + vec2i(0, reach), distance) + overhang(at - vec2i(0, reach), distance);
  let slope = 0.5 * (across + along) * frame.focal / f32(reach);
  return mix(DEEPEST_SHADE, 1.0, exp(-frame.lighting * slope));
}

// One triangle that covers the viewport.
@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
  return vec4f(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn shade(@builtin(position) position: vec4f) -> Fragment {
  let at = vec2u(position.xy);
  let pixel = at.y * frame.size.x + at.x;
  // Depth 0 passes no depth test.
  if any(at >= frame.size) || depths[pixel] == 0u { return Fragment(); }
  let distance = distance_of(depths[pixel]);
  var color: vec3f;
  if frame.shading == RAMP {
    color = height_color(position.xy, distance);
  } else {
    let sums = color_sums(pixel);
    // The two passes may round a point on the edge of a pixel to different sides.
    if sums.w == 0.0 { return Fragment(); }
    color = sums.rgb / (255.0 * sums.w);
    if frame.lift > 0.0 { color = pow(color + 1e-12, vec3f(1.0 - frame.lift)); }
  }
  // The lowest bit of the depth tells a probe that this is a point.
  let depth = bitcast<f32>(bitcast<u32>(frame.near / distance) | 1u);
  return Fragment(vec4f(color * light(vec2i(at), distance), 1.0), depth);
}
