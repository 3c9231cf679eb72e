// Each new point lowers the keys of the nodes round it, and notes those that it may have won.

fn keys_at(nodes: vec4u) -> vec4u {
  return vec4u(atomicLoad(&keys[nodes.x]), atomicLoad(&keys[nodes.y]), atomicLoad(&keys[nodes.z]), atomicLoad(&keys[nodes.w]));
}

// The shares of the four planes of nodes along one axis.
struct Planes {
  keys: vec4u,
  entries: vec4u,
  nodes: vec4u,
}

fn planes_along(four: array<Shares, 4>, axis: u32) -> Planes {
  return Planes(
    vec4u(four[0].key[axis], four[1].key[axis], four[2].key[axis], four[3].key[axis]),
    vec4u(four[0].entry[axis], four[1].entry[axis], four[2].entry[axis], four[3].entry[axis]),
    vec4u(four[0].node[axis], four[1].node[axis], four[2].node[axis], four[3].node[axis]),
  );
}

// The nodes of a row that the site matches or beats, as four bits. The arguments are the shares of y and z.
fn contests_in_row(x: Planes, key: u32, entry: u32, node: u32) -> u32 {
  // A row lies in two bricks at the most.
  let slots = select(vec4u(table[entry + x.entries.w]), vec4u(table[entry + x.entries.x]), x.entries == x.entries.xxxx);
  let offered = x.keys + key;
  let open = (offered <= keys_at(slots * BRICK_NODES + x.nodes + node)) & (offered < vec4u(params.seed_key_limit));
  return dot(vec4u(open), vec4u(1u, 2u, 4u, 8u));
}

// Most points of a dense scan lose everywhere, and a load is cheaper than an atomic minimum.
fn find_contests(f: Footprint) -> vec2u {
  let four = array(shares_at(f, vec3i(0)), shares_at(f, vec3i(1)), shares_at(f, vec3i(2)), shares_at(f, vec3i(3)));
  let x = planes_along(four, 0u);
  let y = planes_along(four, 1u);
  var z = planes_along(four, 2u);
  var layers = vec4u();
  for (var layer = 0u; layer < 4u; layer++) {
    let rows = Planes(y.keys + z.keys.x, y.entries + z.entries.x, y.nodes + z.nodes.x);
    let found = vec4u(
      contests_in_row(x, rows.keys.x, rows.entries.x, rows.nodes.x),
      contests_in_row(x, rows.keys.y, rows.entries.y, rows.nodes.y),
      contests_in_row(x, rows.keys.z, rows.entries.z, rows.nodes.z),
      contests_in_row(x, rows.keys.w, rows.entries.w, rows.nodes.w),
    );
    layers = vec4u(layers.yzw, dot(found, vec4u(1u, 0x10u, 0x100u, 0x1000u)));
    z = Planes(z.keys.yzwx, z.entries.yzwx, z.nodes.yzwx);
  }
  return layers.xz + layers.yw * 0x10000u;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= span.count) {
    return;
  }
  let footprint = footprint_of(span.first + id.x);
  let found = find_contests(footprint);
  contests[id.x] = found;
  for (var half = 0u; half < 2u; half++) {
    for (var bits = select(found.x, found.y, half == 1u); bits != 0u; bits &= bits - 1u) {
      let seed = lowest_seed(footprint, half, bits);
      if (seed.slot != VOID_SLOT && seed.key < atomicMin(&keys[seed.node], seed.key)) {
        atomicStore(&sources[seed.node], NO_SOURCE);
      }
    }
  }
}
