import { IsofrontError } from '../../core/errors.ts';
import type { Frame, Size } from './frame.ts';
import { guarded } from './guard.ts';
import { Pacer } from './pacer.ts';
import { Renderer, type Targets } from './renderer.ts';

/** Firefox polls for finished work every 100 ms (Mozilla bug 1870699). Empty submissions hasten it. */
const NUDGE_MS = 12;

/** A queue that reports its earlier work done within this many milliseconds had none. */
const IDLE_MS = 30;

/** Puts frames on a canvas from one device, one at a time, in short submissions. */
export class Painter {
  readonly pacer: Pacer;
  readonly device: GPUDevice;
  readonly #renderer: Renderer;
  readonly #context: GPUCanvasContext;
  readonly #canvas: OffscreenCanvas;
  #warm = false;
  #blank = true;

  static async create(canvas: OffscreenCanvas, device: GPUDevice, software: boolean): Promise<Painter> {
    const context = canvas.getContext('webgpu');
    if (!context)
      throw new IsofrontError(
        'webgpu-unavailable',
        'This browser cannot draw with WebGPU in a worker. Update it.',
      );
    const format = navigator.gpu.getPreferredCanvasFormat();
    const renderer = await Renderer.create(device, format);
    await guarded(device, () => context.configure({ device, format, alphaMode: 'premultiplied' }));
    return new Painter(canvas, context, renderer, new Pacer(software));
  }

  private constructor(canvas: OffscreenCanvas, context: GPUCanvasContext, renderer: Renderer, pacer: Pacer) {
    this.#canvas = canvas;
    this.#context = context;
    this.#renderer = renderer;
    this.device = renderer.device;
    this.pacer = pacer;
  }

  /** Queues a whole draft at once, because behind a solver every wait for the device is long. */
  async paintAtOnce(frame: Frame): Promise<void> {
    const { width, height } = frame.traced;
    const ms = await this.#timed(() => {
      const targets = this.#renderer.begin(frame);
      this.#trace(frame, targets, 0, height);
      this.#renderer.present(this.#output(frame.size), targets);
    });
    // Drivers finish compiling a shader at its first use, which says nothing of later frames.
    if (this.#warm && !frame.field.solving) this.#record(width * height, ms);
    this.#warm = true;
  }

  /** Draws a frame of any size, a batch of rows at a time. Gives up, and returns false, once it is not `wanted`. */
  async paintInBatches(frame: Frame, wanted: () => boolean): Promise<boolean> {
    const { width, height } = frame.traced;
    const targets = await guarded(this.device, () => this.#renderer.begin(frame));
    for (let row = 0; row < height && wanted();) {
      const end = Math.min(height, row + this.pacer.rowsPerBatch(width));
      const ms = await this.#timed(() => this.#trace(frame, targets, row, end));
      this.#record((end - row) * width, ms);
      row = end;
    }
    if (!wanted()) return false;
    await this.#timed(() => this.#renderer.present(this.#output(frame.size), targets));
    return true;
  }

  async clear(): Promise<void> {
    if (this.#blank) return;
    this.#blank = true;
    await guarded(this.device, () => this.#renderer.present(this.#context.getCurrentTexture()));
  }

  destroy(): void {
    this.#renderer.destroy();
    this.#context.unconfigure();
  }

  /** Resizing blanks a canvas, so it waits until there is a frame to show. */
  #output({ width, height }: Size): GPUTexture {
    this.#blank = false;
    if (this.#canvas.width !== width) this.#canvas.width = width;
    if (this.#canvas.height !== height) this.#canvas.height = height;
    return this.#context.getCurrentTexture();
  }

  #trace(frame: Frame, targets: Targets, firstRow: number, endRow: number): void {
    const stride = this.pacer.rowsPerSubmission(frame.traced.width);
    for (let row = firstRow; row < endRow; row += stride)
      this.#renderer.trace(frame, targets, row, Math.min(stride, endRow - row));
  }

  #record(rays: number, ms: number | undefined): void {
    if (ms !== undefined) this.pacer.record(rays, ms);
  }

  /** Waits for what `submit` queues. Returns the milliseconds it took, unless other work may have hidden them. */
  async #timed(submit: () => void): Promise<number | undefined> {
    const { queue } = this.device;
    const asked = performance.now();
    const mark = (): Promise<number> => queue.onSubmittedWorkDone().then(() => performance.now());
    const nudge = setInterval(() => queue.submit([]), NUDGE_MS);
    const [start, end] = await guarded(this.device, () => {
      const before = mark();
      submit();
      return Promise.all([before, mark()]);
    }).finally(() => clearInterval(nudge));
    return start - asked < IDLE_MS ? end - asked : undefined;
  }
}
