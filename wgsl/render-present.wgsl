// Stretches a frame over the canvas. Needs render-frame.wgsl.

@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var bilinear: sampler;

@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
  // The picture's texture is as large as the canvas. Past the frame it holds older frames.
  let size = vec2f(textureDimensions(picture));
  let texel = min(pixel.xy / size * frame.pixels, frame.pixels - 0.5);
  return textureSampleLevel(picture, bilinear, texel / size, 0.0);
}
