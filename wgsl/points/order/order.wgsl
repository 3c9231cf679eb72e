// What the stages that reorder a cloud know. Written in src/view/points/order.ts.

struct OrderParams {
  // The corner of the Morton cube, from the cloud's origin.
  corner: vec3f,
  cells_per_unit: f32,
  count: u32,
  largest_radius: f32,
  // The first point of this submission.
  first: u32,
  // Which byte of each cell coordinate goes into the keys: 0, then 1.
  round: u32,
}

@group(0) @binding(0) var<uniform> params: OrderParams;
@group(0) @binding(1) var<storage, read> points: array<vec4u>;
// For each place in Morton order, an index into `points`.
@group(0) @binding(2) var<storage, read_write> values: array<u32>;

fn position_at(place: u32) -> vec3f {
  return bitcast<vec3f>(points[values[place]].xyz);
}
