import { maxStorageBytes, type Gpu } from '../../gpu/device.ts';
import { createStorage } from '../../gpu/field-buffers.ts';
import { uploadUniform, type BoundStage } from '../../gpu/stage.ts';
import { attach, type Attachments } from '../render/attachments.ts';
import { guarded } from '../render/guard.ts';
import { BATCH } from './point-buffers.ts';
import { packPointFrame, POINT_FRAME_BYTES, SHADINGS, strideOf, type PointFrame } from './point-frame.ts';
import { compilePoints, methodsFor, type PointMethods, type PointPrograms } from './programs.ts';
import { pointsPerSubmission } from './submissions.ts';

export type { PointBuffers } from './point-buffers.ts';
export type { PointFrame };

const SUM_WORDS = 4;

/** Draws a cloud by compute shader: `rasterize`, then `resolve`. Call each inside `guarded`. */
export class PointLayer {
  readonly device: GPUDevice;
  readonly #programs: PointPrograms;
  readonly #software: boolean;
  readonly #frame: GPUBuffer;
  readonly #first: GPUBuffer;
  #depths: GPUBuffer;
  #colors: GPUBuffer;

  /** `methods` are for tests and benchmarks; the default suits the device. */
  static async create(gpu: Gpu, methods: PointMethods = methodsFor(gpu)): Promise<PointLayer> {
    const programs = await guarded(gpu.device, () => compilePoints(gpu.device, methods));
    return guarded(gpu.device, () => new PointLayer(gpu, programs));
  }

  private constructor({ device, software }: Gpu, programs: PointPrograms) {
    this.device = device;
    this.#programs = programs;
    this.#software = software;
    this.#frame = uploadUniform(device, 'point frame', new ArrayBuffer(POINT_FRAME_BYTES));
    this.#first = uploadUniform(device, 'first point', new ArrayBuffer(4));
    this.#depths = createStorage(device, 'point depths', 1);
    this.#colors = createStorage(device, 'point colours', 1);
  }

  /**
   * Submits the passes over the points, in short submissions, without waiting for them. The frame's buffers,
   * which must be of this device, may be destroyed as soon as this returns.
   */
  rasterize(frame: PointFrame): void {
    const pixels = frame.size.width * frame.size.height;
    const blends = frame.quality === 'high' && 4 * SUM_WORDS * pixels <= maxStorageBytes(this.device);
    const { depth, closest, sums, sumsShading } = this.#programs;
    const { hasColor, points, count } = frame.buffers;
    const shading = !hasColor ? SHADINGS.RAMP : blends ? sumsShading : SHADINGS.CLOSEST;
    this.device.queue.writeBuffer(this.#frame, 0, packPointFrame(frame, shading));

    const encoder = this.device.createCommandEncoder({ label: 'points-clear' });
    this.#depths = this.#cleared(encoder, this.#depths, pixels);
    if (hasColor) this.#colors = this.#cleared(encoder, this.#colors, pixels * (blends ? SUM_WORDS : 1));
    this.device.queue.submit([encoder.finish()]);

    const buffers = {
      frame: this.#frame,
      first: this.#first,
      points,
      depths: this.#depths,
      colors: this.#colors,
    };
    const drawn = Math.ceil(count / strideOf(frame));
    const atOnce = pointsPerSubmission(frame, this.#software);
    this.#overPoints(depth.bind(buffers), drawn, atOnce);
    if (hasColor) this.#overPoints((blends ? sums : closest).bind(buffers), drawn, atOnce);
  }

  /**
   * Shades what was last rasterised into the targets, where it is nearer than what they hold; any number of
   * times. `clear` empties them first.
   */
  resolve(targets: Attachments, loadOp: GPULoadOp = 'load'): void {
    const pipeline = this.#programs.resolve;
    const entries = [this.#frame, this.#depths, this.#colors].map((buffer, binding) => ({
      binding,
      resource: { buffer },
    }));
    const encoder = this.device.createCommandEncoder({ label: 'points-resolve' });
    const pass = encoder.beginRenderPass(attach(targets, loadOp));
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.draw(3);
    pass.end();
    this.device.queue.submit([encoder.finish()]);
  }

  destroy(): void {
    for (const buffer of [this.#frame, this.#first, this.#depths, this.#colors]) buffer.destroy();
  }

  /** The buffer, or a larger one in its place, starting with this many zero words. */
  #cleared(encoder: GPUCommandEncoder, buffer: GPUBuffer, words: number): GPUBuffer {
    if (buffer.size >= 4 * words) {
      encoder.clearBuffer(buffer, 0, 4 * words);
      return buffer;
    }
    buffer.destroy();
    return createStorage(this.device, buffer.label, words);
  }

  #overPoints(stage: BoundStage, count: number, atOnce: number): void {
    for (let first = 0; first < count; first += atOnce) {
      this.device.queue.writeBuffer(this.#first, 0, Uint32Array.of(first));
      const encoder = this.device.createCommandEncoder({ label: 'points' });
      const pass = encoder.beginComputePass();
      stage.dispatch(pass, Math.ceil(Math.min(atOnce, count - first) / BATCH));
      pass.end();
      this.device.queue.submit([encoder.finish()]);
    }
  }
}
