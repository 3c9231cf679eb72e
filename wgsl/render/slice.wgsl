// Colours a plane through the field. Its twin without WebGPU is src/view/flat/slice.ts.
// Needs render-frame.wgsl, render-field.wgsl and render-color-map.wgsl. The colours come from src/core/view/colors.ts.

// The trilinear value over the corners that are reached, in the input's units, and their weight.
fn reached_value_at(place: vec3f) -> vec2f {
  let inside = clamp_to_grid(place);
  let low = vec3u(inside);
  let part = inside - vec3f(low);
  var sum = vec2f(0.0);
  for (var corner = 0u; corner < 8u; corner++) {
    let side = (vec3u(corner) >> vec3u(0u, 1u, 2u)) & vec3u(1u);
    let value = values[address_of(min(low + side, frame.nodes - 1u))];
    let weights = mix(1.0 - part, part, vec3f(side));
    sum += select(vec2f(0.0), weights.x * weights.y * weights.z * vec2f(value, 1.0), value < FAR);
  }
  return vec2f(sum.x / max(sum.y, 1e-6) * frame.to_units.x + frame.to_units.y, sum.y);
}

@fragment
fn main(@builtin(position) pixel: vec4f) -> Fragment {
  let ray = ray_through(pixel.xy);
  let across = ray[frame.slice_axis];
  let depth = (frame.slice_at - frame.eye[frame.slice_axis]) / select(across, 1e-9, abs(across) < 1e-9);
  let place = (frame.eye + depth * ray) / frame.node_step;
  let found = reached_value_at(place);
  let value = found.x;
  let per_pixel = max(length(vec2f(dpdx(value), dpdy(value))), 1e-6 * frame.contour_step);
  let outside = any(place < vec3f(-0.5)) || any(place > vec3f(frame.nodes) - 0.5);
  if depth < NEAR || outside || found.y < 0.5 || value > frame.band {
    discard;
  }

  let share = saturate((value - frame.legend.x) / (frame.legend.y - frame.legend.x));
  let close = saturate(0.5 + (frame.clearance - value) / per_pixel);
  let color = mix(mapped_color(share), CLEARANCE_COLOR, close);
  // Lines fade where they would crowd, and are light on the dark half of the map.
  let pitch = frame.contour_step / per_pixel;
  let steps = value / frame.contour_step;
  let gap = abs(steps - round(steps)) * pitch;
  // The field only touches its lowest value, so a line there would be specks.
  let drawn = round(steps) * frame.contour_step > frame.legend.x;
  let line = f32(drawn) * saturate(0.5 + 0.5 * frame.ratio - gap) * saturate(pitch / 3.0 - 1.0);
  return Fragment(vec4f(mix(color, vec3f(f32(share < 0.55)), 0.4 * line), 1.0), field_depth(NEAR / depth));
}
