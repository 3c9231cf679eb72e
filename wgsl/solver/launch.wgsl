// For the stages that decide the size of an indirect dispatch.

@group(0) @binding(2) var<storage, read_write> plan: Plan;
@group(0) @binding(3) var<storage, read_write> launches: Launches;

// Has `relax` take one of `plan.slices` equal parts of the active list.
fn launch_slice(start: u32) {
  let count = min(plan.listed - start, (plan.listed + plan.slices - 1u) / plan.slices);
  plan.slice_start = start;
  plan.slice_end = start + count;
  launches.relax[0] = (count + BRICKS_PER_WORKGROUP - 1u) / BRICKS_PER_WORKGROUP;
}
