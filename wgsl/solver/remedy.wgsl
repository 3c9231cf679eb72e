// The remedy phase: queues again every brick of a slice that would still change.
//
// A visit leaves a brick settled, so only a change across a face can unsettle it, and the nodes on its
// faces are all that need checking. Nothing here writes the field.

fn value_at(address: u32) -> f32 {
  return values[address];
}

fn source_at(address: u32) -> u32 {
  return sources[address];
}

// One invocation takes a row of nodes on each face.
@compute @workgroup_size(8)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) row: u32) {
  let brick = brick_at(plan.first_checked + group.x);
  let course = course_through(brick, vec3(false));
  for (var face = 0u; face < 6u; face++) {
    let first = face_node(face, row, 0u);
    let along = face_node(face, row, 1u) - first;
    let across = course.base + first + jump_across(brick, face);

    var suspects = 0u;
    for (var v = 0u; v < BRICK_EDGE; v++) {
      let s = field_stencil(course, first + v * along);
      suspects |= u32(may_improve(s.here, s.position, across + v * along)) << v;
    }
    var lowest = FAR;
    for (; suspects != 0u; suspects &= suspects - 1u) {
      let outcome = improve(field_stencil(course, first + firstTrailingBit(suspects) * along), false);
      // Twice the tolerance, so that `relax` is sure to agree however it rounds.
      if (outcome.before - outcome.value > 2.0 * outcome.tolerance) {
        lowest = min(lowest, outcome.value);
      }
    }
    if (lowest < params.reach) {
      wake(brick.slot, 1u << face, lowest);
    }
  }
}
