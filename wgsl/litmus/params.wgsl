// One iteration of a litmus test, and where its instances keep their data.

struct Params {
  testing_workgroups: u32,
  workgroups: u32,
  // Each factor is co-prime to the count that it permutes.
  workgroup_factor: u32,
  lane_factor: u32,
  y_factor: u32,
  workgroup_shift: u32,
  // Varies who meets whom, and which words are stressed. Below 2^16.
  salt: u32,
  // With 0 here and a factor of 1, y is x, and no compiler can know it.
  y_start: u32,
  stride: u32,
  spins: u32,
  stress_loops: u32,
  pre_stress_loops: u32,
  // Bits 0 and 1 make the first and second access of a turn a store.
  stress_stores: u32,
  pre_stress_stores: u32,
  line_words: u32,
  lines: u32,
  round_robin: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> memory: array<atomic<u32>>;
// What each instance read: REGISTERS words each.
@group(0) @binding(2) var<storage, read_write> reads: array<u32>;
@group(0) @binding(3) var<storage, read_write> arrived: atomic<u32>;

fn x_of(instance: u32) -> u32 {
  return instance * params.stride;
}

// There are at most 2^16 instances, so the product fits.
fn y_of(instance: u32) -> u32 {
  return (params.y_start + instance * params.y_factor % (params.testing_workgroups * THREADS)) * params.stride;
}
