// Relaxes the active bricks, one invocation each: the shape for software adapters, where barriers are dear.
//
// A sweep visits only the nodes that are queued, as bits in the order of the sweep. A node that changes
// queues those ahead of it for this sweep and those behind it for the next, which turns round on their axes.

fn value_at(address: u32) -> f32 {
  return values[address];
}

fn source_at(address: u32) -> u32 {
  return sources[address];
}

// Mirrors a word of 4 rows of 8 nodes in x and in y.
fn mirror(word: u32, axes: vec3<bool>) -> u32 {
  let turned = select(word, reverseBits(word), axes.x);
  let halves = (turned << 16u) | (turned >> 16u);
  let rows = ((halves & 0x00ff00ffu) << 8u) | ((halves >> 8u) & 0x00ff00ffu);
  return select(turned, rows, axes.x != axes.y);
}

// `firstTrailingBit` of a single bit, read from the exponent of a float.
fn bit_number(bit: u32) -> u32 {
  return u32(i32(f32(bitcast<i32>(abs(f32(i32(bit))))) * 0x1p-23) - 127);
}

@compute @workgroup_size(BRICKS_PER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let place = plan.slice_start + id.x;
  if (place >= plan.slice_end) {
    return;
  }
  let brick = brick_at(list[place]);
  let reasons = take_brick(brick.slot);
  let floods = is_swept_whole(reasons);
  var turn = first_direction(brick, reasons);
  // A flood takes in the faces behind it. Those ahead are the high ones in its order.
  let ahead_faces = (vec3u(reasons) & select(vec3u(2u, 8u, 32u), vec3u(1u, 4u, 16u), turn)) != vec3u();
  let faces = select(reasons, dot(vec3u(ahead_faces), vec3u(2u, 8u, 32u)), floods);

  // Two sets of 16 words, read and written by turns.
  var queued: array<u32, 32>;
  for (var word = 0u; word < 16u; word++) {
    queued[word] = woken_nodes(faces, word);
  }

  var report = empty_report();
  var reversed = vec3(false);
  var sweeps = 0u;
  var settled = false;
  if (floods) {
    reversed = turn;
    let left = flood(course_through(brick, reversed), &queued);
    report = left.report;
    turn = left.turn | ahead_faces;
    sweeps = 1u;
    settled = !any(turn);
  }

  var reading = 0u;
  while (!settled && sweeps < MAX_SWEEPS) {
    reversed = reversed != turn;
    report = turned(report, turn);
    let course = course_through(brick, reversed);
    let mirrored = turn;
    let writing = 16u - reading;
    let word_flip = u32(mirrored.y) + 14u * u32(mirrored.z);
    turn = vec3(false);

    // Bits for the two words to come, and for the next sweep in this word and the two before it.
    var coming = vec2u();
    var passed = vec3u();
    for (var word = 0u; word < 16u; word++) {
      var now = mirror(queued[reading + (word ^ word_flip)], mirrored) | coming.x;
      // The nodes of this word that help a neighbour: ahead in y and z, and behind on each axis.
      var helped_ahead = vec2u();
      var helped_behind = vec3u();
      while (now != 0u) {
        let bit = now & (0u - now);
        let order = word * 32u + bit_number(bit);
        let s = field_stencil(course, order);
        let outcome = improve(with_diagonals(s, order), false);
        let changed = outcome.value < outcome.before;
        if (changed) {
          values[s.here] = outcome.value;
          sources[s.here] = outcome.source;
        }
        report = record(report, outcome, order);

        let ahead = select(vec3u(), vec3u(bit), outcome.helps_ahead & !outside_ahead(order));
        let behind = select(vec3u(), vec3u(bit), outcome.helps_behind & !outside_behind(order) & vec3(changed));
        now = (now ^ bit) | (ahead.x * 2u) | (ahead.y * 256u);
        helped_ahead |= ahead.yz;
        helped_behind |= behind;
      }
      coming = vec2u(coming.y | (helped_ahead.x >> 24u), helped_ahead.y);
      passed |= vec3u((helped_behind.x >> 1u) | (helped_behind.y >> 8u), helped_behind.y << 24u, helped_behind.z);
      turn |= helped_behind != vec3u();
      // The first two turns write nothing but zeros, to the two words that are set after the loop.
      queued[writing + ((word + 14u) % 16u)] = passed.z;
      passed = vec3u(0u, passed.xy);
    }
    queued[writing + 14u] = passed.z;
    queued[writing + 15u] = passed.y;

    sweeps++;
    settled = !any(turn);
    reading = writing;
  }
  finish_visit(brick, reasons, turned(report, reversed), sweeps, settled);
}
