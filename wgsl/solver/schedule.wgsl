// The solver's state and parameters. src/core/solver/schedule.ts describes the words.

struct Params {
  // Bricks along each axis, and how many exist.
  size: vec3u,
  bricks: u32,
  tolerance: f32,
  reach: f32,
  // Bricks whose key is further than this above the front wait.
  window: f32,
  seed_key_limit: u32,
  // The most bricks in an iteration, and the work in bricks after which a chunk idles.
  list_capacity: u32,
  chunk_budget: u32,
  weights: vec3f,
}

// What the current iteration does.
struct Plan {
  // The host sets these two for each chunk, and clears the rest: the submissions that share an active list,
  // and the most bricks that the remedy phase checks.
  slices: u32,
  most_checked: u32,
  // Bricks relaxed in this chunk.
  spent: u32,
  relaxing: u32,
  colour: u32,
  key_limit: u32,
  // The length of the active list, and the part of it that is relaxed next.
  listed: u32,
  slice_start: u32,
  slice_end: u32,
  first_checked: u32,
}

// Workgroup counts for the two indirect dispatches.
struct Launches {
  relax: array<u32, 3>,
  remedy: array<u32, 3>,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> schedule: array<atomic<u32>>;

fn brick_word(slot: u32, word: u32) -> u32 {
  return HEADER_WORDS + slot * BRICK_WORDS + word;
}

// Whether no brick is active, or a remedy pass is under way.
fn is_remedy_due() -> bool {
  return atomicLoad(&schedule[HEADER_CHECKED]) != 0u || atomicLoad(&schedule[HEADER_FRONT]) == IDLE;
}

// Whether a whole remedy pass has found nothing to do.
fn is_solved() -> bool {
  let is_untouched = atomicLoad(&schedule[HEADER_UNTOUCHED]) == 1u;
  return is_untouched && atomicLoad(&schedule[HEADER_CHECKED]) == 0u && atomicLoad(&schedule[HEADER_FRONT]) == IDLE;
}

// Whether a brick that was woken for these reasons is new, or newly seeded.
fn is_swept_whole(reasons: u32) -> bool {
  return (reasons & (WAKE_WHOLE | WAS_REACHED)) != WAS_REACHED;
}

// Queues a brick. Minimum and or commute, so the outcome does not depend on who comes first.
fn wake(slot: u32, reasons: u32, value: f32) {
  let key = bitcast<u32>(value);
  atomicOr(&schedule[brick_word(slot, BRICK_WAKE)], reasons);
  atomicMin(&schedule[brick_word(slot, BRICK_KEY)], key);
  atomicMin(&schedule[HEADER_FRONT], key);
}
