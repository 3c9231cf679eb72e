// Counts the digits in each run.

@group(0) @binding(2) var<storage, read_write> counts: array<u32>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let run = id.x;
  if run >= params.runs { return; }
  for (var at = run * RUN; at < run_end(run); at++) {
    counts[counter_of(keys[at], run)] += 1u;
  }
}
