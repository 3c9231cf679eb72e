// Stretches a frame over the canvas, and smooths the edges of a full-size one. Needs render-frame.wgsl.

@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var bilinear: sampler;

// A change of brightness per pixel that counts as an edge.
const EDGE = 0.1;

// The picture's texture is as large as the canvas. Past the frame it holds nothing of use.
fn color_at(texel: vec2f) -> vec4f {
  let size = vec2f(textureDimensions(picture));
  return textureSampleLevel(picture, bilinear, min(texel, frame.pixels - 0.5) / size, 0.0);
}

// Alpha counts, so that a dark surface has an edge against the background.
fn brightness_at(texel: vec2f) -> f32 {
  return dot(color_at(texel), vec4f(0.3, 0.6, 0.1, 0.5));
}

@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
  let size = vec2f(textureDimensions(picture));
  if any(frame.pixels < size) {
    return color_at(pixel.xy / size * frame.pixels);
  }
  let falling = brightness_at(pixel.xy + 0.5) - brightness_at(pixel.xy - 0.5);
  let rising = brightness_at(pixel.xy + vec2f(0.5, -0.5)) - brightness_at(pixel.xy + vec2f(-0.5, 0.5));
  let gradient = 0.5 * vec2f(falling + rising, falling - rising);
  if length(gradient) < EDGE {
    return color_at(pixel.xy);
  }
  // Averaging along an edge removes its steps and keeps it sharp.
  let along = normalize(vec2f(-gradient.y, gradient.x));
  return (color_at(pixel.xy - along) + color_at(pixel.xy) + color_at(pixel.xy + along)) / 3.0;
}
