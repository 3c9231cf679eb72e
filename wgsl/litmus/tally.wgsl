// Counts the instances whose outcome the test looks for, and zeroes their memory for the next iteration.

struct Rule {
  mask: u32,
  // 1 counts the outcomes that are not listed.
  inverted: u32,
  count: u32,
  outcomes: array<u32>,
}

@group(0) @binding(4) var<storage, read> rule: Rule;
@group(0) @binding(5) var<storage, read_write> hits: atomic<u32>;

// No test writes the largest value of a slot, so garbage stays recognisable.
fn slot(index: u32, value: u32) -> u32 {
  return min(value, (1u << SLOT_BITS) - 1u) << (index * SLOT_BITS);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let x = x_of(id.x);
  let y = y_of(id.x);
  var outcome = slot(REGISTERS, atomicLoad(&memory[x])) | slot(REGISTERS + 1u, atomicLoad(&memory[y]));
  for (var index = 0u; index < REGISTERS; index++) {
    outcome |= slot(index, reads[id.x * REGISTERS + index]);
  }
  atomicStore(&memory[x], 0u);
  atomicStore(&memory[y], 0u);
  if id.x == 0u { atomicStore(&arrived, 0u); }

  var listed = false;
  for (var index = 0u; index < rule.count; index++) {
    listed |= (outcome & rule.mask) == rule.outcomes[index];
  }
  if listed != (rule.inverted != 0u) { atomicAdd(&hits, 1u); }
}
