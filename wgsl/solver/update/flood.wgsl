// The first sweep over a new or newly seeded brick, for the invocation shape. Every node is due and nothing
// lies ahead yet, so it needs no queue, looks only behind, and hands its loads on along each row.
// An update takes part by defining `Passed`, `passed_at` and `flood_node`.

// What the neighbours behind a node pass on: across its faces, and diagonally from the node before.
struct Behind {
  x: Passed,
  y: Passed,
  z: Passed,
  xy: Passed,
  xz: Passed,
}

struct Flooded {
  // Its `helps_ahead` does not count.
  outcome: Outcome,
  passed: Passed,
}

// What a flood leaves for the sweep after it.
struct Aftermath {
  report: Report,
  // The axes on which a node was queued.
  turn: vec3<bool>,
}

// The lowest value on a face ahead that could improve the node across it, or FAR.
fn offer_ahead(course: Course, axis: u32) -> f32 {
  let normal = vec3u(0u, 1u, 2u) == vec3u(axis);
  let along = normal.zxy;
  let across = normal.yzx;
  let jump = dot(vec3u(normal), course.jump_ahead);
  let step = dot(vec3u(along), course.step);
  let shift = select(vec3f(), course.direction, along);
  var lowest = FAR;
  for (var row = 0u; row < BRICK_EDGE; row++) {
    let first = field_stencil(course, dot(vec3u(normal), LAST) + row * dot(vec3u(across), STRIDE));
    var position = first.position + select(vec3f(), course.direction, normal);
    for (var here = first.here; here != first.here + BRICK_EDGE * step; here += step) {
      lowest = lesser(lowest, select(FAR, value_at(here), may_improve(here + jump, position, here)));
      position += shift;
    }
  }
  return lowest;
}

// Adds, to the first 16 words of `queued`, the nodes that could improve, in the order of this sweep.
fn flood(course: Course, queued: ptr<function, array<u32, 32>>) -> Aftermath {
  var work = vec3u(BRICK_NODES, 0u, 0u);
  var lowest = FAR;
  var inside = vec3u();
  var outside = vec3u();
  for (var word = 0u; word < 16u; word++) {
    var helped = vec3u();
    var bit = 1u;
    for (var row = word * 32u; row < word * 32u + 32u; row += BRICK_EDGE) {
      let first = field_stencil(course, row);
      let back = first.behind - first.here;
      var x = passed_at(first.behind.x);
      var xy = x;
      var xz = x;
      var before = first.behind.x;
      var place = first.position.x;
      for (var here = first.here; here != first.here + BRICK_EDGE * course.step.x; here += course.step.x) {
        let behind = vec3u(before, here + back.yz);
        let s = Stencil(here, behind, behind, vec4u(here), vec3f(place, first.position.yz), course.direction);
        let y = passed_at(behind.y);
        let z = passed_at(behind.z);
        let found = flood_node(s, Behind(x, y, z, xy, xz));
        let changed = found.outcome.value < found.outcome.before;
        if (changed) {
          values[here] = found.outcome.value;
          sources[here] = found.outcome.source;
        }
        work += vec3u(0u, u32(changed), found.outcome.fetches);
        lowest = lesser(lowest, found.outcome.value);
        helped |= select(vec3u(), vec3u(bit), found.outcome.helps_behind);
        bit *= 2u;
        x = found.passed;
        xy = y;
        xz = z;
        before = here;
        place += course.direction.x;
      }
    }
    let on_faces = vec3u(0x01010101u, select(0u, 0xffu, (word & 1u) == 0u), select(0u, 0xffffffffu, word < 2u));
    outside |= helped & on_faces;
    helped &= ~on_faces;
    inside |= helped;
    // The first words have nothing behind them in this brick, so they add only zeros to the last.
    (*queued)[word] |= (helped.x >> 1u) | (helped.y >> 8u);
    (*queued)[(word + 15u) & 15u] |= helped.y << 24u;
    (*queued)[(word + 14u) & 15u] |= helped.z;
  }

  var ahead: vec3f;
  for (var axis = 0u; axis < 3u; axis++) {
    ahead[axis] = offer_ahead(course, axis);
  }
  // The bricks behind are seldom helped, so the brick's lowest value stands in for that of each face.
  return Aftermath(Report(select(vec3f(FAR), vec3f(lowest), outside != vec3u()), ahead, work), inside != vec3u());
}
