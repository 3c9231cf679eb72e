// Ends the solve after a remedy pass that woke no brick.

@compute @workgroup_size(1)
fn main() {
  if (is_solved()) {
    atomicStore(&schedule[HEADER_PHASE], PHASE_DONE);
  }
}
