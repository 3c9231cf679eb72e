// Compacts the flagged bricks into the active list, at the offsets that the scan gave.

@group(0) @binding(4) var<storage, read> flags: array<u32>;
@group(0) @binding(5) var<storage, read> offsets: array<u32>;
@group(0) @binding(6) var<storage, read_write> list: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let words = arrayLength(&flags);
  if (plan.relaxing == 0u || id.x >= words) {
    return;
  }
  var place = offsets[id.x];
  for (var chosen = flags[id.x]; chosen != 0u; chosen &= chosen - 1u) {
    let slot = (id.x % (words / 2u)) * 32u + firstTrailingBit(chosen);
    if (place < params.list_capacity) {
      list[place] = slot;
    } else {
      // No room: it stays active for a later iteration.
      atomicMin(&schedule[HEADER_FRONT], atomicLoad(&schedule[brick_word(slot, BRICK_KEY)]));
    }
    place++;
  }
  if (id.x == words - 1u) {
    let listed = min(place, params.list_capacity);
    plan.listed = listed;
    plan.spent += listed;
    launch_slice(0u);
  }
}
