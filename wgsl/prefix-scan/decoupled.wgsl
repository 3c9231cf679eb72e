// A scan in one pass: Decoupled Fallback (Smith, Levien and Owens, SPAA 2025).
// Each word of a tile's state is a flag above 16 bits of the value. The host declares MAX_POLLS and `posts`.

// In rising order, so that atomicMax never takes a state backwards.
const NOT_READY = 0u;
const READY = 1u;
const INCLUSIVE = 2u;

const NO_TILE = 0xffffffffu;

var<workgroup> sh_tile: u32;
var<workgroup> sh_stalled: u32;
// The total of the tiles that the look-back has passed.
var<workgroup> sh_prefix: u32;

// Everyone who posts a given flag for a tile posts the same value, so halves with equal flags belong together.
fn post(tile: u32, flag: u32, value: u32) {
  atomicMax(&progress.states[tile][0], (flag << 16u) | (value & 0xffffu));
  atomicMax(&progress.states[tile][1], (flag << 16u) | (value >> 16u));
}

// A tile's flag and value. Halves that disagree are a failed poll like any other, so no wait is unbounded.
fn poll(tile: u32) -> vec2u {
  for (var attempt = 0u; attempt < MAX_POLLS; attempt++) {
    let low = atomicLoad(&progress.states[tile][0]);
    let high = atomicLoad(&progress.states[tile][1]);
    let flag = low >> 16u;
    if (flag != NOT_READY && flag == (high >> 16u)) {
      return vec2u(flag, (high << 16u) | (low & 0xffffu));
    }
  }
  return vec2u(NOT_READY, 0u);
}

// Folds the tiles before `end` into sh_prefix, nearest first. Returns the first that does not answer, or
// NO_TILE once the prefix is whole. One thread calls it.
fn look_back(end: u32) -> u32 {
  for (var next = end; next > 0u; next--) {
    let state = poll(next - 1u);
    if (state.x == NOT_READY) {
      return next - 1u;
    }
    sh_prefix = combine(state.y, sh_prefix);
    if (state.x == INCLUSIVE) {
      break;
    }
  }
  return NO_TILE;
}

@compute @workgroup_size(THREADS)
fn scan_tiles(invocation: Invocation) {
  let rank = rank_of(invocation);
  if (rank == 0u) {
    sh_tile = atomicAdd(&progress.tickets, 1u);
  }
  let tile = workgroupUniformLoad(&sh_tile);
  // The last row of a two-dimensional dispatch has workgroups to spare.
  if (tile > last_tile()) {
    return;
  }

  let total = reduce_threads(rank, reduce_run(tile, rank));
  let before_thread = total_before(rank);
  if (rank == 0u) {
    if (posts(tile, READY)) {
      post(tile, READY, total);
    }
    sh_prefix = IDENTITY;
    sh_stalled = look_back(tile);
  }

  // Each turn passes at least one tile, so there are at most `tile` of them.
  loop {
    let stalled = workgroupUniformLoad(&sh_stalled);
    if (stalled == NO_TILE) {
      break;
    }
    let stalled_total = reduce_threads(rank, reduce_full_run(stalled, rank));
    if (rank == 0u) {
      post(stalled, READY, stalled_total);
      atomicAdd(&progress.fallbacks, 1u);
      sh_prefix = combine(stalled_total, sh_prefix);
      sh_stalled = look_back(stalled);
    }
  }

  if (rank == 0u && posts(tile, INCLUSIVE)) {
    post(tile, INCLUSIVE, combine(sh_prefix, total));
  }
  write_run(tile, rank, combine(sh_prefix, before_thread));
}

// A dispatch of its own: relaxed atomics cannot tell a workgroup that the others are done with the states.
@compute @workgroup_size(THREADS)
fn reset(@builtin(local_invocation_index) thread: u32) {
  for (var tile = thread; tile <= last_tile(); tile += THREADS) {
    atomicStore(&progress.states[tile][0], NOT_READY);
    atomicStore(&progress.states[tile][1], NOT_READY);
  }
  if (thread == 0u) {
    atomicStore(&progress.tickets, 0u);
  }
}
