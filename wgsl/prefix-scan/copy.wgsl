// The scan's yardstick: it reads and writes each word once.

@group(0) @binding(0) var<storage, read> input: array<vec4u>;
@group(0) @binding(1) var<storage, read_write> output: array<vec4u>;

@compute @workgroup_size(THREADS)
fn copy(@builtin(global_invocation_id) id: vec3u) {
  output[id.x] = input[id.x];
}
