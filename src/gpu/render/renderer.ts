import presentCode from '../../../wgsl/render-present.wgsl?raw';
import surfaceCode from '../../../wgsl/render-surface.wgsl?raw';
import fieldCode from '../../../wgsl/shared/render-field.wgsl?raw';
import frameCode from '../../../wgsl/shared/render-frame.wgsl?raw';
import { BRICKS_WGSL, wgslConstants } from '../shader.ts';
import { FRAME_BYTES, NEAR, packFrame, type Frame, type Size } from './frame.ts';
import { guarded } from './guard.ts';

const COLOR_FORMAT = 'rgba8unorm';
const DEPTH_FORMAT = 'depth32float';

/** What the stages of a frame draw into. Colour is sRGB, premultiplied; for depth see `NEAR`. */
export interface Targets {
  color: GPUTexture;
  depth: GPUTexture;
}

/** Draws frames in steps: `begin`, `trace` for every row, then `present`. Call each inside `guarded`. */
export class Renderer {
  readonly device: GPUDevice;
  readonly #surface: GPURenderPipeline;
  readonly #present: GPURenderPipeline;
  readonly #uniforms: GPUBuffer;
  readonly #sampler: GPUSampler;
  #targets?: Targets;

  /** `format` is that of the textures given to `present`. */
  static async create(device: GPUDevice, format: GPUTextureFormat): Promise<Renderer> {
    const surfaceSource = BRICKS_WGSL + wgslConstants('f32', { NEAR }) + fieldCode + surfaceCode;
    const depth = { format: DEPTH_FORMAT, depthWriteEnabled: true, depthCompare: 'greater' } as const;
    const [surface, present] = await guarded(device, () =>
      Promise.all([
        createStage(device, 'render-surface', surfaceSource, COLOR_FORMAT, depth),
        createStage(device, 'render-present', presentCode, format),
      ]),
    );
    return guarded(device, () => new Renderer(device, surface, present));
  }

  private constructor(device: GPUDevice, surface: GPURenderPipeline, present: GPURenderPipeline) {
    this.device = device;
    this.#surface = surface;
    this.#present = present;
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    this.#uniforms = device.createBuffer({ label: 'frame', size: FRAME_BYTES, usage });
    this.#sampler = device.createSampler({ label: 'frame', magFilter: 'linear' });
  }

  /** Starts a frame. The targets stay the renderer's, and last until a frame of another size. */
  begin(frame: Frame): Targets {
    this.device.queue.writeBuffer(this.#uniforms, 0, packFrame(frame));
    const { width, height } = frame.size;
    if (this.#targets?.color.width === width && this.#targets.color.height === height) return this.#targets;
    this.#dropTargets();
    this.#targets = {
      color: this.#createTarget('frame colour', frame.size, COLOR_FORMAT),
      depth: this.#createTarget('frame depth', frame.size, DEPTH_FORMAT),
    };
    return this.#targets;
  }

  /** Traces the surface in some rows, as one submission. Row 0 comes first, and clears the targets. */
  trace({ field, traced }: Frame, { color, depth }: Targets, firstRow: number, rows: number): void {
    const { table, values, sources, sites } = field.buffers;
    const loadOp = firstRow === 0 ? 'clear' : 'load';
    const encoder = this.device.createCommandEncoder({ label: 'render-surface' });
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: color.createView(), loadOp, storeOp: 'store' }],
      depthStencilAttachment: {
        view: depth.createView(),
        depthClearValue: 0,
        depthLoadOp: loadOp,
        depthStoreOp: 'store',
      },
    });
    pass.setScissorRect(0, firstRow, traced.width, rows);
    const resources = [table, values, sources, sites].map((buffer) => ({ buffer }));
    this.#cover(pass, this.#surface, resources);
    pass.end();
    this.device.queue.submit([encoder.finish()]);
  }

  /** Stretches the frame over `output`, which has the frame's `size`. Without targets, clears it. */
  present(output: GPUTexture, targets?: Targets): void {
    const encoder = this.device.createCommandEncoder({ label: 'render-present' });
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: output.createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    if (targets) this.#cover(pass, this.#present, [targets.color.createView(), this.#sampler]);
    pass.end();
    this.device.queue.submit([encoder.finish()]);
  }

  destroy(): void {
    this.#dropTargets();
    this.#uniforms.destroy();
  }

  #cover(pass: GPURenderPassEncoder, pipeline: GPURenderPipeline, resources: GPUBindingResource[]): void {
    const entries = [{ buffer: this.#uniforms }, ...resources].map((resource, binding) => ({
      binding,
      resource,
    }));
    const layout = pipeline.getBindGroupLayout(0);
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.device.createBindGroup({ label: pipeline.label, layout, entries }));
    pass.draw(3);
  }

  #createTarget(label: string, size: Size, format: GPUTextureFormat): GPUTexture {
    const usage =
      GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
    return this.device.createTexture({ label, size, format, usage });
  }

  #dropTargets(): void {
    this.#targets?.color.destroy();
    this.#targets?.depth.destroy();
  }
}

function createStage(
  device: GPUDevice,
  label: string,
  code: string,
  format: GPUTextureFormat,
  depthStencil?: GPUDepthStencilState,
): Promise<GPURenderPipeline> {
  const module = device.createShaderModule({ label, code: frameCode + code });
  const fragment = { module, targets: [{ format }] };
  return device.createRenderPipelineAsync({
    label,
    layout: 'auto',
    vertex: { module },
    fragment,
    depthStencil,
  });
}
