/** A stage with its buffers. Each call replaces the pass's pipeline and bind group 0. */
export interface BoundStage {
  dispatch(pass: GPUComputePassEncoder, workgroups: number): void;
  dispatchIndirect(pass: GPUComputePassEncoder, launches: GPUBuffer, offset: number): void;
}

/** A compiled compute shader. */
export interface Stage {
  /** Takes each buffer that the shader declares from `buffers`, by its name in WGSL. */
  bind(buffers: Record<string, GPUBuffer>): BoundStage;
}

const DECLARATION = /@group\(0\) @binding\((\d+)\) var<([^>]+)> (\w+)/g;

const BINDING_TYPES: Record<string, GPUBufferBindingType> = {
  uniform: 'uniform',
  'storage, read': 'read-only-storage',
  'storage, read_write': 'storage',
};

/** Compiles a shader whose bindings are all buffers of group 0. Their layout is read from the code. */
export async function compileStage(device: GPUDevice, label: string, code: string): Promise<Stage> {
  const bindings = [...code.matchAll(DECLARATION)].map(([, binding, space, name]) => ({
    binding: Number(binding),
    type: BINDING_TYPES[space],
    name,
  }));
  const layout = device.createBindGroupLayout({
    label,
    entries: bindings.map(({ binding, type }) => ({
      binding,
      visibility: GPUShaderStage.COMPUTE,
      buffer: { type },
    })),
  });
  const pipeline = await device.createComputePipelineAsync({
    label,
    layout: device.createPipelineLayout({ label, bindGroupLayouts: [layout] }),
    compute: { module: device.createShaderModule({ label, code }) },
  });

  return {
    bind(buffers: Record<string, GPUBuffer>): BoundStage {
      const entries = bindings.map(({ binding, name }) => ({ binding, resource: { buffer: buffers[name] } }));
      const group = device.createBindGroup({ label, layout, entries });
      const select = (pass: GPUComputePassEncoder): GPUComputePassEncoder => {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, group);
        return pass;
      };
      return {
        dispatch: (pass, workgroups) => select(pass).dispatchWorkgroups(workgroups),
        dispatchIndirect: (pass, launches, offset) =>
          select(pass).dispatchWorkgroupsIndirect(launches, offset),
      };
    },
  };
}

/** A uniform buffer that starts with these bytes. */
export function uploadUniform(device: GPUDevice, label: string, bytes: ArrayBuffer): GPUBuffer {
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const buffer = device.createBuffer({ label, size: bytes.byteLength, usage });
  device.queue.writeBuffer(buffer, 0, bytes);
  return buffer;
}
