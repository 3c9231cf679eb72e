// Draws strokes with round ends over the finished picture, at the canvas's own resolution.
// Needs render-frame.wgsl. The colours come from src/core/view/colors.ts.

// x and y in pixels, the depth as the targets hold it, and the radius.
struct Stroke {
  start: vec4f,
  end: vec4f,
}

@group(0) @binding(1) var<storage, read> strokes: array<Stroke>;
@group(0) @binding(2) var depths: texture_2d<f32>;

// A mark on a sloping surface is partly behind it. Within this many radii it still counts as in front.
const SUNK = 4.0;

struct Corner {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) instance: u32,
}

// The first half of the instances are the strokes' rims, so that no rim covers a stroke.
@vertex
fn quad(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Corner {
  let stroke = strokes[instance % arrayLength(&strokes)];
  let span = stroke.end.xy - stroke.start.xy;
  let along = select(vec2f(1.0, 0.0), span / max(length(span), 1e-3), length(span) > 1e-3);
  let side = vec2f(vec2u(0x32u >> vertex, 0x2cu >> vertex) & vec2u(1u));
  let reach = (2.0 * side - 1.0) * (stroke.start.w * (1.0 + MARK_RIM) + 1.0);
  let pixel = stroke.start.xy + side.x * span + reach.x * along + reach.y * vec2f(-along.y, along.x);
  let clip = 2.0 * pixel / vec2f(textureDimensions(depths)) - 1.0;
  return Corner(vec4f(clip.x, -clip.y, 0.0, 1.0), instance);
}

@fragment
fn main(corner: Corner) -> @location(0) vec4f {
  let stroke = strokes[corner.instance % arrayLength(&strokes)];
  let rim = corner.instance < arrayLength(&strokes);
  let span = stroke.end.xy - stroke.start.xy;
  let share = saturate(dot(corner.position.xy - stroke.start.xy, span) / max(dot(span, span), 1e-6));
  let nearest = mix(stroke.start, stroke.end, share);
  let size = vec2f(textureDimensions(depths));
  let scene = textureLoad(depths, vec2u(corner.position.xy / size * frame.pixels), 0).x;
  let slack = SUNK * nearest.w * 2.0 * length(frame.up) / size.y;
  let hidden = scene > nearest.z * (1.0 + slack);
  let radius = nearest.w + select(0.0, MARK_RIM * frame.ratio * size.y / frame.pixels.y, rim && !hidden);
  let color = select(select(MARK_COLOR, vec3f(1.0), rim), HIDDEN_MARK_COLOR, hidden);
  return vec4f(color, 1.0) * saturate(radius + 0.5 - distance(corner.position.xy, nearest.xy));
}
