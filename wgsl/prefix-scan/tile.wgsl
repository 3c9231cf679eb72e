// A thread's part of a tile: a run of consecutive words. Threads take their runs in order of rank.
// The host declares THREADS, RUN, IS_INCLUSIVE and the operator: IDENTITY, EMPTY and `combine`.
// Callers keep the earlier operand on the left, so `combine` need only be associative.
//
// Sizes are read from the bindings, so a recorded scan has no parameters that a later one could overwrite.

// The last tile, which may be short.
@group(0) @binding(0) var<storage, read> last_input: array<u32>;
@group(0) @binding(1) var<storage, read_write> last_output: array<u32>;
// The full tiles before it. An input of one tile has none of the bindings from here on.
@group(0) @binding(2) var<storage, read> input: array<vec4u>;
@group(0) @binding(3) var<storage, read_write> output: array<vec4u>;

struct Progress {
  // Tiles are handed out in the order that workgroups start, so a predecessor has at least begun.
  tickets: atomic<u32>,
  // How many tiles were reduced by a successor, over all dispatches.
  fallbacks: atomic<u32>,
  // Two words for each tile, which each method uses in its own way.
  states: array<array<atomic<u32>, 2>>,
}

@group(0) @binding(4) var<storage, read_write> progress: Progress;

const RUN_QUADS = RUN / 4u;

fn last_tile() -> u32 {
  return arrayLength(&input) / (THREADS * RUN_QUADS);
}

// The first of a thread's items and the one past its last, when all threads share `count` evenly.
fn share_of(count: u32, rank: u32) -> vec2u {
  let run = (count + THREADS - 1u) / THREADS;
  return min(vec2u(rank, rank + 1u) * run, vec2u(count));
}

fn reduce_last_run(rank: u32) -> u32 {
  let range = share_of(arrayLength(&last_input), rank);
  var total = IDENTITY;
  for (var i = range.x; i < range.y; i++) {
    total = combine(total, last_input[i]);
  }
  return total;
}

fn reduce_full_run(tile: u32, rank: u32) -> u32 {
  let start = (tile * THREADS + rank) * RUN_QUADS;
  var total = IDENTITY;
  for (var i = 0u; i < RUN_QUADS; i++) {
    let quad = input[start + i];
    total = combine(combine(combine(combine(total, quad.x), quad.y), quad.z), quad.w);
  }
  return total;
}

fn reduce_run(tile: u32, rank: u32) -> u32 {
  if (tile == last_tile()) {
    return reduce_last_run(rank);
  }
  return reduce_full_run(tile, rank);
}

fn write_last_run(rank: u32, prefix: u32) {
  let range = share_of(arrayLength(&last_input), rank);
  var total = prefix;
  for (var i = range.x; i < range.y; i++) {
    let next = combine(total, last_input[i]);
    last_output[i] = select(total, next, IS_INCLUSIVE);
    total = next;
  }
}

const MENDS_FIRST_WORD = !IS_INCLUSIVE && EMPTY != IDENTITY;

// Scans a thread's run, given the total of every word before it.
fn write_run(tile: u32, rank: u32, prefix: u32) {
  if (tile == last_tile()) {
    write_last_run(rank, prefix);
    return;
  }
  let start = (tile * THREADS + rank) * RUN_QUADS;
  var total = prefix;
  for (var i = 0u; i < RUN_QUADS; i++) {
    let quad = input[start + i];
    let a = combine(total, quad.x);
    let b = combine(a, quad.y);
    let c = combine(b, quad.z);
    let d = combine(c, quad.w);
    output[start + i] = select(vec4u(total, a, b, c), vec4u(a, b, c, d), IS_INCLUSIVE);
    total = d;
  }
  if (MENDS_FIRST_WORD && start == 0u) {
    output[0].x = EMPTY;
  }
}

// An input of one tile needs no ticket, no states and so no reset.
@compute @workgroup_size(THREADS)
fn scan_one_tile(invocation: Invocation) {
  let rank = rank_of(invocation);
  reduce_threads(rank, reduce_last_run(rank));
  write_last_run(rank, total_before(rank));
  if (MENDS_FIRST_WORD && rank == 0u) {
    last_output[0] = EMPTY;
  }
}
