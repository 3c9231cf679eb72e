// What both kernel shapes do before and after they sweep a brick.
//
// The bricks of an iteration share one colour of a checkerboard. Each writes only its own nodes and reads
// only those and its face neighbours', which have the other colour. So there is no data race.

@group(0) @binding(6) var<storage, read> list: array<u32>;

// Takes a brick off the queue, and returns why it was woken.
fn take_brick(slot: u32) -> u32 {
  atomicStore(&schedule[brick_word(slot, BRICK_KEY)], IDLE);
  return atomicExchange(&schedule[brick_word(slot, BRICK_WAKE)], WAS_REACHED);
}

// The nodes that need an update at first, as bits: those on woken faces, of nodes 32 * word and up.
fn woken_nodes(reasons: u32, word: u32) -> u32 {
  let everything = (reasons & WAKE_WHOLE) != 0u || ((reasons & 16u) != 0u && word < 2u) || ((reasons & 32u) != 0u && word >= 14u);
  let x = select(0u, 0x01010101u, (reasons & 1u) != 0u) | select(0u, 0x80808080u, (reasons & 2u) != 0u);
  let y = select(select(0u, 0xffu, (reasons & 4u) != 0u), select(0u, 0xff000000u, (reasons & 8u) != 0u), word % 2u == 1u);
  return select(x | y, 0xffffffffu, everything);
}

// The axes along which the first sweep runs from high to low: away from a face that woke the brick,
// or else away from the corner where the front is lowest.
fn first_direction(brick: Brick, reasons: u32) -> vec3<bool> {
  var lowest = FAR;
  var start = vec3(false);
  for (var corner = 0u; corner < 8u; corner++) {
    let high = (vec3u(corner) & vec3u(1u, 2u, 4u)) != vec3u();
    let s = field_stencil(course_through(brick, high), 0u);
    let value = min(values[s.here], least(vec3f(values[s.behind.x], values[s.behind.y], values[s.behind.z])));
    if (value < lowest) {
      lowest = value;
      start = high;
    }
  }
  let from_low = (vec3u(reasons) & vec3u(1u, 4u, 16u)) != vec3u();
  let from_high = (vec3u(reasons) & vec3u(2u, 8u, 32u)) != vec3u();
  return select(start, from_high, from_low != from_high);
}

// Adds the four diagonal neighbours that the sweep has passed, for its node number `order`.
// Those across an edge or a corner are left out: their bricks may be running.
fn with_diagonals(stencil: Stencil, order: u32) -> Stencil {
  let back = stencil.behind - stencil.here;
  let crosses = vec3u(outside_behind(order));
  let steps = vec4u(back + back.yzx, back.x + back.y + back.z);
  let crossings = vec4u(crosses + crosses.yzx, crosses.x + crosses.y + crosses.z);
  var widened = stencil;
  widened.diagonals = stencil.here + select(steps, vec4u(), crossings > vec4u(1u));
  return widened;
}

// What a visit found.
struct Report {
  // For each face, the lowest value that could improve a node across it, or FAR. Behind is the low side
  // unless the report has been turned.
  behind: vec3f,
  ahead: vec3f,
  // Updates, improvements and fetches.
  work: vec3u,
}

fn empty_report() -> Report {
  return Report(vec3f(FAR), vec3f(FAR), vec3u());
}

fn turned(report: Report, axes: vec3<bool>) -> Report {
  return Report(select(report.behind, report.ahead, axes), select(report.ahead, report.behind, axes), report.work);
}

// Adds the update of node number `order` of a sweep.
fn record(report: Report, outcome: Outcome, order: u32) -> Report {
  let behind = select(vec3f(FAR), vec3f(outcome.value), outcome.helps_behind & outside_behind(order));
  let ahead = select(vec3f(FAR), vec3f(outcome.value), outcome.helps_ahead & outside_ahead(order));
  return Report(
    each_lesser(report.behind, behind),
    each_lesser(report.ahead, ahead),
    report.work + vec3u(1u, u32(outcome.value < outcome.before), outcome.fetches),
  );
}

// Wakes the neighbours, and the brick itself if its sweeps ran out before it `settled`.
fn finish_visit(brick: Brick, reasons: u32, report: Report, sweeps: u32, settled: bool) {
  for (var axis = 0u; axis < 3u; axis++) {
    if (report.behind[axis] < params.reach && brick.low[axis] != VOID_SLOT) {
      wake(brick.low[axis], 2u << (2u * axis), report.behind[axis]);
    }
    if (report.ahead[axis] < params.reach && brick.high[axis] != VOID_SLOT) {
      wake(brick.high[axis], 1u << (2u * axis), report.ahead[axis]);
    }
  }
  if (!settled) {
    wake(brick.slot, WAKE_WHOLE, 0.0);
  }
  if (report.work.y > 0u) {
    atomicStore(&schedule[brick_word(brick.slot, BRICK_STAMP)], atomicLoad(&schedule[HEADER_ITERATION]));
  }
  atomicAdd(&schedule[HEADER_REACHED], u32((reasons & WAS_REACHED) == 0u));
  atomicAdd(&schedule[HEADER_VISITS], 1u);
  atomicAdd(&schedule[HEADER_SWEEPS], sweeps);
  atomicAdd(&schedule[HEADER_UPDATES], report.work.x);
  atomicAdd(&schedule[HEADER_IMPROVEMENTS], report.work.y);
  atomicAdd(&schedule[HEADER_FETCHES], report.work.z);
}
