// One pass of the radix sort. An invocation owns a run of keys and its own counter for every digit, so the
// pass is stable without atomics or barriers.

struct SortParams {
  count: u32,
  runs: u32,
  // The lowest bit of this pass's digit.
  shift: u32,
}

@group(0) @binding(0) var<uniform> params: SortParams;
@group(0) @binding(1) var<storage, read> keys: array<u32>;

fn run_end(run: u32) -> u32 {
  return min((run + 1u) * RUN, params.count);
}

// Counters lie by digit and then by run, which is the order of the output.
fn counter_of(key: u32, run: u32) -> u32 {
  return ((key >> params.shift) & (DIGITS - 1u)) * params.runs + run;
}
