// Moves each run's pairs, in order, to the places that the scan of the counts gave them.

@group(0) @binding(2) var<storage, read_write> places: array<u32>;
@group(0) @binding(3) var<storage, read> values: array<u32>;
@group(0) @binding(4) var<storage, read_write> next_keys: array<u32>;
@group(0) @binding(5) var<storage, read_write> next_values: array<u32>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let run = id.x;
  if run >= params.runs { return; }
  for (var at = run * RUN; at < run_end(run); at++) {
    let key = keys[at];
    let counter = counter_of(key, run);
    let place = places[counter];
    places[counter] = place + 1u;
    next_keys[place] = key;
    next_values[place] = values[at];
  }
}
