// The upwind schemes in a flood: a node passes on its value.

alias Passed = f32;

fn passed_at(address: u32) -> Passed {
  return value_at(address);
}

fn flood_node(s: Stencil, behind: Behind) -> Flooded {
  let outcome = improve_between(s, vec3f(behind.x, behind.y, behind.z), vec3f(FAR), true);
  return Flooded(outcome, outcome.value);
}
