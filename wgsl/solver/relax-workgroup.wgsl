// Relaxes the active bricks, one workgroup each, in workgroup memory: the shape for hardware.
//
// A sweep moves the plane x + y + z = step through the brick, with one invocation for each row. Nodes of a
// plane are not neighbours, so they update together, and the sweep equals the other shape's serial one.

// The brick with a halo of one node. The halo's edges and corners are neither loaded nor read.
const TILE_STRIDE = vec3u(1u, 10u, 100u);
const PLANES = 22u;

var<workgroup> sh_values: array<f32, 1000>;
var<workgroup> sh_sources: array<u32, 1000>;
// One bit for each node that needs an update.
var<workgroup> sh_queued: array<atomic<u32>, 16>;
// Bit a: a node behind the sweep on axis a was queued.
var<workgroup> sh_turn: atomic<u32>;
var<workgroup> sh_broadcast: u32;
// The workgroup's `Report`. Face values are stored inverted, so that the initial zero is the largest.
var<workgroup> sh_report: array<atomic<u32>, 9>;

fn value_at(address: u32) -> f32 {
  return sh_values[address];
}

fn source_at(address: u32) -> u32 {
  return sh_sources[address];
}

fn tile_address(node: u32) -> u32 {
  return dot(strided_place(node) / STRIDE + 1u, TILE_STRIDE);
}

fn to_bits(axes: vec3<bool>) -> u32 {
  return dot(vec3u(axes), vec3u(1u, 2u, 4u));
}

fn to_axes(bits: u32) -> vec3<bool> {
  return (vec3u(bits) & vec3u(1u, 2u, 4u)) != vec3u();
}

fn load_tile(brick: Brick, thread: u32) {
  for (var node = thread; node < BRICK_NODES; node += 64u) {
    sh_values[tile_address(node)] = values[brick.slot * BRICK_NODES + node];
    sh_sources[tile_address(node)] = sources[brick.slot * BRICK_NODES + node];
  }
  for (var face = 0u; face < 6u; face++) {
    let node = face_node(face, thread % 8u, thread / 8u);
    let high = face % 2u == 1u;
    let across = brick.slot * BRICK_NODES + node + jump_across(brick, face);
    let stride = TILE_STRIDE[face / 2u];
    let halo = select(tile_address(node) - stride, tile_address(node) + stride, high);
    sh_values[halo] = values[across];
    sh_sources[halo] = sources[across];
  }
}

fn queue_nodes(nodes: vec3u, wanted: vec3<bool>) {
  for (var axis = 0u; axis < 3u; axis++) {
    if (wanted[axis]) {
      atomicOr(&sh_queued[nodes[axis] / 32u], 1u << (nodes[axis] % 32u));
    }
  }
}

fn share_report(report: Report) {
  if (report.work.x == 0u) {
    return;
  }
  for (var axis = 0u; axis < 3u; axis++) {
    atomicMax(&sh_report[axis], ~bitcast<u32>(report.behind[axis]));
    atomicMax(&sh_report[3u + axis], ~bitcast<u32>(report.ahead[axis]));
    atomicAdd(&sh_report[6u + axis], report.work[axis]);
  }
}

fn shared_report() -> Report {
  var report: Report;
  for (var axis = 0u; axis < 3u; axis++) {
    report.behind[axis] = bitcast<f32>(min(~atomicLoad(&sh_report[axis]), bitcast<u32>(FAR)));
    report.ahead[axis] = bitcast<f32>(min(~atomicLoad(&sh_report[3u + axis]), bitcast<u32>(FAR)));
    report.work[axis] = atomicLoad(&sh_report[6u + axis]);
  }
  return report;
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let brick = brick_at(list[plan.slice_start + group.x]);
  load_tile(brick, thread);
  if (thread == 0u) {
    let reasons = take_brick(brick.slot);
    for (var word = 0u; word < 16u; word++) {
      atomicStore(&sh_queued[word], woken_nodes(reasons, word));
    }
    sh_broadcast = (reasons << 3u) | to_bits(first_direction(brick, reasons));
  }
  // Orders the reads of the field above before the writes at the end.
  storageBarrier();
  let start = workgroupUniformLoad(&sh_broadcast);
  let reasons = start >> 3u;

  var report = empty_report();
  var reversed = vec3(false);
  var turn = start & 7u;
  var sweeps = 0u;
  loop {
    reversed = reversed != to_axes(turn);
    report = turned(report, to_axes(turn));
    let offer = sweeps == 0u && (reasons & WAKE_WHOLE) != 0u;
    let node_step = select(STRIDE, negated(STRIDE), reversed);
    let tile_step = select(TILE_STRIDE, negated(TILE_STRIDE), reversed);
    let direction = select(vec3f(1.0), vec3f(-1.0), reversed);

    for (var plane = 0u; plane < PLANES; plane++) {
      // Before the plane reaches this row, x wraps round to a huge number.
      let swept = vec3u(plane - thread % 8u - thread / 8u, thread % 8u, thread / 8u);
      if (swept.x < BRICK_EDGE) {
        let place = select(swept, 7u - swept, reversed);
        let node = dot(place, STRIDE);
        let order = dot(swept, STRIDE);
        let bit = 1u << (node % 32u);
        if ((atomicAnd(&sh_queued[node / 32u], ~bit) & bit) != 0u) {
          let here = tile_address(node);
          let s = Stencil(here, here - tile_step, here + tile_step, vec4u(here), brick.corner + vec3f(place), direction);
          let outcome = improve(with_diagonals(s, order), offer);
          report = record(report, outcome, order);
          queue_nodes(node + node_step, outcome.helps_ahead & !outside_ahead(order));
          if (outcome.value < outcome.before) {
            sh_values[here] = outcome.value;
            sh_sources[here] = outcome.source;
            let behind = outcome.helps_behind & !outside_behind(order);
            if (any(behind)) {
              queue_nodes(node - node_step, behind);
              atomicOr(&sh_turn, to_bits(behind));
            }
          }
        }
      }
      workgroupBarrier();
    }

    if (thread == 0u) {
      sh_broadcast = atomicExchange(&sh_turn, 0u);
    }
    turn = workgroupUniformLoad(&sh_broadcast);
    sweeps++;
    if (turn == 0u || sweeps == MAX_SWEEPS) {
      break;
    }
  }

  share_report(turned(report, reversed));
  workgroupBarrier();
  if (atomicLoad(&sh_report[7]) > 0u) {
    for (var node = thread; node < BRICK_NODES; node += 64u) {
      values[brick.slot * BRICK_NODES + node] = sh_values[tile_address(node)];
      sources[brick.slot * BRICK_NODES + node] = sh_sources[tile_address(node)];
    }
  }
  if (thread == 0u) {
    finish_visit(brick, reasons, shared_report(), sweeps, turn == 0u);
  }
}
