// Flags the active bricks of this iteration's colour that are near the front, 32 slots to a word,
// and counts each word for the scan. The first half of the words has the bricks that are swept whole and the
// second half the others, so that neighbours in the list take about as long.

@group(0) @binding(2) var<storage, read> plan: Plan;
@group(0) @binding(3) var<storage, read> links: array<u32>;
@group(0) @binding(4) var<storage, read_write> flags: array<u32>;
@group(0) @binding(5) var<storage, read_write> counts: array<u32>;

fn colour_of(slot: u32) -> u32 {
  let at = slot * LINK_WORDS + LINK_POSITION;
  return (links[at] + links[at + 1u] + links[at + 2u]) & 1u;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let words = arrayLength(&flags) / 2u;
  if (plan.relaxing == 0u || id.x >= words) {
    return;
  }
  let first = id.x * 32u;
  var awake = 0u;
  for (var bit = 0u; bit < 32u; bit++) {
    awake |= u32(atomicLoad(&schedule[brick_word(first + bit, BRICK_KEY)]) != IDLE) << bit;
  }
  var chosen = vec2u();
  var lowest_waiting = IDLE;
  for (; awake != 0u; awake &= awake - 1u) {
    let bit = firstTrailingBit(awake);
    let key = atomicLoad(&schedule[brick_word(first + bit, BRICK_KEY)]);
    if (key <= plan.key_limit && colour_of(first + bit) == plan.colour) {
      let whole = is_swept_whole(atomicLoad(&schedule[brick_word(first + bit, BRICK_WAKE)]));
      chosen |= select(vec2u(), vec2u(1u << bit), vec2(whole, !whole));
    } else {
      lowest_waiting = min(lowest_waiting, key);
    }
  }
  for (var half = 0u; half < 2u; half++) {
    flags[half * words + id.x] = chosen[half];
    counts[half * words + id.x] = countOneBits(chosen[half]);
  }
  if (lowest_waiting != IDLE) {
    atomicMin(&schedule[HEADER_FRONT], lowest_waiting);
  }
}
