// The peer of the point layer: the same points through the render pipeline's `point-list`.
import type { Attachments } from '../../src/view/render/attachments.ts';
import type { PointFrame } from '../../src/view/points/layer.ts';
import { packPointFrame, SHADINGS } from '../../src/view/points/point-frame.ts';
import { POINT_FRAME_WGSL } from '../../src/view/points/programs.ts';
import { uploadUniform } from '../../src/gpu/stage.ts';

const CODE = `
struct Vertex {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) color: vec3f,
}

@vertex
fn place(@location(0) position: vec3f, @location(1) color: vec4f) -> Vertex {
  let arm = position - frame.eye;
  let across = 2.0 * vec2f(dot(arm, frame.right), -dot(arm, frame.down)) / vec2f(frame.size);
  return Vertex(vec4f(across, frame.near, dot(arm, frame.forward)), color.rgb);
}

@fragment
fn paint(vertex: Vertex) -> @location(0) vec4f {
  return vec4f(vertex.color, 1.0);
}`;

/** Compiles a function that clears the targets and draws `vertices`, a copy of the frame's points. */
export async function createPointList(
  device: GPUDevice,
): Promise<(frame: PointFrame, vertices: GPUBuffer, targets: Attachments) => void> {
  const module = device.createShaderModule({ code: POINT_FRAME_WGSL + CODE });
  const attributes: GPUVertexAttribute[] = [
    { shaderLocation: 0, offset: 0, format: 'float32x3' },
    { shaderLocation: 1, offset: 12, format: 'unorm8x4' },
  ];
  const pipeline = await device.createRenderPipelineAsync({
    layout: 'auto',
    vertex: { module, buffers: [{ arrayStride: 16, attributes }] },
    primitive: { topology: 'point-list' },
    fragment: { module, targets: [{ format: 'rgba8unorm' }] },
    depthStencil: { format: 'depth32float', depthWriteEnabled: true, depthCompare: 'greater' },
  });
  return (frame, vertices, { color, depth }) => {
    const buffer = uploadUniform(device, 'point frame', packPointFrame(frame, SHADINGS.CLOSEST));
    const entries = [{ binding: 0, resource: { buffer } }];
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: color.createView(), loadOp: 'clear', storeOp: 'store' }],
      depthStencilAttachment: {
        view: depth.createView(),
        depthClearValue: 0,
        depthLoadOp: 'clear',
        depthStoreOp: 'store',
      },
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.setVertexBuffer(0, vertices);
    pass.draw(frame.buffers.count);
    pass.end();
    device.queue.submit([encoder.finish()]);
    buffer.destroy();
  };
}
