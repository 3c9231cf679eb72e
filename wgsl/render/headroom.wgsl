// Lays a map of headroom over the finished scan. Ground under cover shows through whatever hides it.
// Its twin, for probes, is meetMap in src/core/view/headroom.ts. Needs render-frame.wgsl and render-color-map.wgsl.

// Here x and y are in cells from the map's corner. Heights are in the input's units, and z counts from the map's origin.
// Written by packMap in src/view/render/map-layer.ts.
struct Map {
  eye: vec3f,
  // The thickness of a cell.
  slab: f32,
  // From the frame's voxels.
  scale: vec3f,
  // What is drawn up to this far above the ground does not hide it.
  coat: f32,
  cells: vec2f,
  // The lowest and the highest ground.
  relief: vec2f,
  legend: vec2f,
  clearance: f32,
}

@group(0) @binding(1) var<storage, read> map: Map;
// The bits of floats, since a shader need not keep infinity or NaN.
@group(0) @binding(2) var<storage, read> headrooms: array<u32>;
@group(0) @binding(3) var<storage, read> grounds: array<f32>;
@group(0) @binding(4) var depths: texture_2d<f32>;

const OPEN_SKY = 0x7f800000u;
// How much of the scan the map covers: under open sky, and where it shows through.
const SKY_ALPHA = 0.7;
const THROUGH_ALPHA = 0.85;

fn is_ground(headroom: u32) -> bool {
  return (headroom & 0x7fffffffu) <= OPEN_SKY;
}

// The first cell that a ray meets, or -1.
fn first_cell(way: vec3f) -> i32 {
  let low = (vec3f(0.0, 0.0, map.relief.x - map.slab) - map.eye) / way;
  let high = (vec3f(map.cells, map.relief.y) - map.eye) / way;
  let entries = min(low, high);
  let exits = max(low, high);
  let end = min(exits.x, min(exits.y, exits.z));
  var depth = max(max(entries.x, entries.y), max(entries.z, 0.0));
  var place = clamp(floor(map.eye.xy + depth * way.xy), vec2f(0.0), map.cells - 1.0);
  while depth < end && all(place >= vec2f(0.0)) && all(place < map.cells) {
    let sides = (place + step(vec2f(0.0), way.xy) - map.eye.xy) / way.xy;
    let next = min(sides.x, sides.y);
    let cell = i32(place.x) + i32(map.cells.x) * i32(place.y);
    if is_ground(headrooms[cell]) {
      let faces = (grounds[cell] - vec2f(0.0, map.slab) - map.eye.z) / way.z;
      if max(min(faces.x, faces.y), depth) <= min(max(faces.x, faces.y), next) {
        return cell;
      }
    }
    depth = next;
    place += sign(way.xy) * select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), sides.x < sides.y);
  }
  return -1;
}

@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
  let ray = ray_through(pixel.xy) * map.scale;
  let way = select(ray, vec3f(1e-12), abs(ray) < vec3f(1e-12));
  let cell = first_cell(way);
  if cell < 0 {
    return vec4f(0.0);
  }
  let scan = textureLoad(depths, vec2u(pixel.xy), 0).x;
  let above = map.eye.z + way.z * NEAR / max(scan, 1e-12) - grounds[cell];
  let hidden = scan > 0.0 && above * -sign(way.z) > map.coat;
  if headrooms[cell] == OPEN_SKY {
    return vec4f(SKY_COLOR, 1.0) * select(SKY_ALPHA, 0.0, hidden);
  }
  let headroom = bitcast<f32>(headrooms[cell]);
  let share = saturate((headroom - map.legend.x) / (map.legend.y - map.legend.x));
  let color = select(mapped_color(share), CLEARANCE_COLOR, headroom < map.clearance);
  return vec4f(color, 1.0) * select(1.0, THROUGH_ALPHA, hidden);
}
