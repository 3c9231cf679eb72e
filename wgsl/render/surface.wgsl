// Sphere-traces one level of the field (Hart 1996) and shades it.
// Needs render-frame.wgsl and render-field.wgsl. NEAR comes from src/view/render/frame.ts.

const MAX_STEPS = 768u;
// How far a position can be from its nearest node.
const HALF_DIAGONAL = 0.87;
// A first-order field overestimates the distance a little.
const STEP_SHARE = 0.9;
// Steps this short cross the surface, rather than creep up to it, and the crossing is then refined.
const SHORTEST_STEP = 0.35;
const MISS = -1.0;

struct Ray {
  start: vec3f,
  direction: vec3f,
  // 1 / direction, kept finite.
  slowness: vec3f,
}

fn point_on(ray: Ray, t: f32) -> vec3f {
  return ray.start + t * ray.direction;
}

// Where the ray meets the nearer (side -1) or farther (side 1) plane of a box on each axis.
fn box_planes(ray: Ray, low: vec3f, high: vec3f, side: f32) -> vec3f {
  return (select(low, high, ray.slowness * side > vec3f(0.0)) - ray.start) * ray.slowness;
}

fn least(v: vec3f) -> f32 {
  return min(v.x, min(v.y, v.z));
}

// Bisects a crossing of the surface, then interpolates within what is left.
fn refine(ray: Ray, outside: f32, inside: f32) -> f32 {
  var t = vec2f(outside, inside);
  var gap = vec2f(0.0);
  for (var i = 0u; i < 6u; i++) {
    let probe = select(0.5 * (t.x + t.y), t[i & 1u], i < 2u);
    let here = distance_at(point_on(ray, probe)) - frame.level;
    if here > 0.0 {
      t.x = probe;
      gap.x = here;
    } else {
      t.y = probe;
      gap.y = here;
    }
  }
  return mix(t.x, t.y, gap.x / max(gap.x - gap.y, 1e-6));
}

// The first place, up to `end`, where the ray enters the surface. With `buried`, the eye may be
// inside the surface, and sees what lies beyond it.
fn trace(ray: Ray, end: f32, buried: bool) -> f32 {
  var leaving = buried;
  var t = 0.0;
  var before = 0.0;
  var hit = false;
  for (var i = 0u; i < MAX_STEPS && before < end; i++) {
    let position = point_on(ray, t);
    // One node bounds the distance well enough, except next to the surface, where eight are read.
    let node = vec3u(clamp_to_grid(position) + 0.5);
    let slot = table[table_index(node, frame.bricks)];
    let value = values[slot * BRICK_NODES + node_in_brick(node)];
    var gap = value - HALF_DIAGONAL - frame.level;
    var stride = min(STEP_SHARE * gap, frame.longest_step);
    if slot == VOID_SLOT {
      let low = vec3f(node / BRICK_EDGE * BRICK_EDGE) - 0.5;
      stride = least(box_planes(ray, low, low + f32(BRICK_EDGE), 1.0)) - t + 0.01;
    } else if value >= FAR {
      stride = SEED_REACH - 0.5;
    } else if gap < 0.5 {
      gap = distance_at(position) - frame.level;
      stride = abs(gap);
    }
    leaving = leaving && gap <= 0.0;
    hit = gap <= 0.0 && !leaving;
    if hit {
      break;
    }
    before = t;
    t = min(t + max(stride, SHORTEST_STEP), end);
  }
  if !hit {
    return MISS;
  }
  return refine(ray, before, t);
}

// Gradient-aided interpolation (Csébfalvi 2019): the six trilinear samples of a central difference also give
// second differences, and with these weights they raise a trilinear value to third order.
fn bend_weights(position: vec3f) -> vec3f {
  let part = fract(clamp_to_grid(position));
  return 0.5 * part * (part - 1.0);
}

// The gradient, and the distance by gradient-aided interpolation, at a crossing of the trilinear surface.
fn smooth_distance_at(position: vec3f) -> vec4f {
  var below = vec3f(0.0);
  var above = vec3f(0.0);
  for (var axis = 0u; axis < 3u; axis++) {
    let arm = vec3f(vec3u(axis) == vec3u(0u, 1u, 2u));
    below += arm * distance_at(position - arm);
    above += arm * distance_at(position + arm);
  }
  // A distance has a crease at the points, and a sample from there says nothing of the curvature.
  let trust = smoothstep(vec3f(0.6), vec3f(1.0), min(below, above));
  let bend = trust * (below + above - 2.0 * frame.level);
  return vec4f(0.5 * (above - below), frame.level + dot(bend_weights(position), bend));
}

fn smooth_color_at(position: vec3f) -> vec4f {
  let centre = color_at(position);
  var color = centre;
  for (var i = 0u; i < 6u * frame.sharp; i++) {
    let arm = vec3f(vec3u(i / 2u) == vec3u(0u, 1u, 2u));
    let beside = color_at(position + arm * (f32(i & 1u) * 2.0 - 1.0));
    color += dot(bend_weights(position), arm) * (beside - centre);
  }
  return max(color, vec4f(0.0));
}

// In the open, the distance grows as fast as one leaves the surface; in a corner it lags.
fn openness(position: vec3f, normal: vec3f) -> f32 {
  var lag = 0.0;
  for (var reach = 2.0; reach < 20.0; reach *= 3.0) {
    let probe = position + reach * normal;
    let node = vec3u(clamp_to_grid(probe) + 0.5);
    if values[address_of(node)] < FAR {
      let beyond = distance(probe, clamp_to_grid(probe));
      lag += saturate(1.0 - (distance_at(probe) + beyond - frame.level) / reach);
    }
  }
  return saturate(1.0 - 0.36 * lag);
}

fn height_ramp(z: f32) -> vec3f {
  let height = 3.0 * saturate((z - frame.ramp_low) / (frame.ramp_high - frame.ramp_low));
  let low = mix(vec3f(0.24, 0.38, 0.66), vec3f(0.2, 0.66, 0.68), saturate(height));
  return mix(mix(low, vec3f(0.6, 0.8, 0.45), saturate(height - 1.0)), vec3f(0.98, 0.84, 0.4), saturate(height - 2.0));
}

// Phong's model, lit from the sky and from over the viewer's left shoulder, in linear light.
fn shade(position: vec3f, normal: vec3f, direction: vec3f, open: f32) -> vec3f {
  var scanned = vec4f(0.0);
  if frame.scanned == 1u {
    scanned = smooth_color_at(position);
  }
  let lifted = pow(scanned.rgb / max(scanned.a, 1e-4) + 1e-12, vec3f(1.0 - frame.lift));
  let albedo = pow(select(height_ramp(dot(position, frame.sky)), lifted, scanned.a > 1e-4), vec3f(2.2));
  let light = normalize(0.7 * normalize(frame.up) - 0.5 * normalize(frame.right) - 0.6 * frame.forward);
  let ambient = (0.36 + 0.12 * dot(normal, frame.sky)) * open;
  let diffuse = 0.85 * saturate(dot(normal, light)) * (0.4 + 0.6 * open);
  let specular = 0.04 * open * pow(max(dot(reflect(light, normal), direction), 1e-4), 24.0);
  return pow(albedo * (ambient + diffuse) + specular + 1e-6, vec3f(1.0 / 2.2));
}

@fragment
fn main(@builtin(position) pixel: vec4f) -> Fragment {
  let direction = normalize(ray_through(pixel.xy));
  var ray = Ray(frame.eye, direction, 1.0 / select(direction, vec3f(1e-9), abs(direction) < vec3f(1e-9)));

  let low = vec3f(-0.5);
  let high = vec3f(frame.nodes) - 0.5;
  let entries = box_planes(ray, low, high, -1.0);
  let entry = -least(-entries);
  let nearest = NEAR / dot(direction, frame.forward);
  let first = max(entry, nearest);
  let span = least(box_planes(ray, low, high, 1.0)) - first;
  // Measuring from the grid's edge keeps short steps exact when the eye is far away.
  ray.start = point_on(ray, first);
  var t = trace(ray, span, entry < nearest);
  if t < 0.0 {
    discard;
    return Fragment();
  }

  let position = point_on(ray, t);
  var normal = -sign(direction) * vec3f(entries == vec3f(entry));
  var open = 1.0;
  // At t = 0 the grid's own face cuts through the inside of the surface.
  if t > 0.0 {
    let smoothed = smooth_distance_at(position);
    normal = normalize(smoothed.xyz - 1e-3 * direction);
    // One step of Newton's method, kept short for a grazing ray.
    t += clamp((frame.level - smoothed.w) / min(dot(normal, direction), -0.1), -SHORTEST_STEP, SHORTEST_STEP);
    open = openness(position, normal);
  }
  return Fragment(vec4f(shade(position, normal, direction, open), 1.0), field_depth(nearest / max(first + t, nearest)));
}
