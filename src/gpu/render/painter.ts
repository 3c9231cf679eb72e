import { IsofrontError } from '../../core/errors.ts';
import type { Frame, Size } from './frame.ts';
import { guarded } from './guard.ts';
import { Pacer } from './pacer.ts';
import { Renderer } from './renderer.ts';

/** Firefox polls for finished work every 100 ms (Mozilla bug 1870699). Empty submissions hasten it. */
const NUDGE_MS = 12;

/** What became of a frame. */
export interface Painted {
  /** False if it was given up. */
  shown: boolean;
  /** Milliseconds that a running solver is owed for it. */
  rest: number;
}

/** Puts frames on a canvas from one device, one at a time, in short submissions. */
export class Painter {
  readonly pacer: Pacer;
  readonly device: GPUDevice;
  readonly #renderer: Renderer;
  readonly #context: GPUCanvasContext;
  readonly #canvas: OffscreenCanvas;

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

  /** Draws a frame. `wanted` is asked before each use of the field's buffers, and before the frame is shown. */
  async paint(frame: Frame, wanted: () => boolean): Promise<Painted> {
    const { width, height } = frame.traced;
    const targets = await guarded(this.device, () => this.#renderer.begin(frame));
    let [row, spent] = [0, 0];
    while (row < height && wanted()) {
      const [first, end] = [row, Math.min(height, row + this.pacer.rowsPerBatch(width))];
      const stride = this.pacer.rowsPerSubmission(width);
      const ms = await this.#timed(() => {
        for (let at = first; at < end; at += stride)
          this.#renderer.trace(frame, targets, at, Math.min(stride, end - at));
      });
      this.pacer.record((end - first) * width, ms);
      spent += ms;
      row = end;
    }
    const shown = row === height && wanted();
    if (shown) spent += await this.#timed(() => this.#renderer.present(this.#output(frame.size), targets));
    return { shown, rest: this.pacer.restAfter(row * width, spent) };
  }

  clear(): Promise<void> {
    return guarded(this.device, () => this.#renderer.present(this.#context.getCurrentTexture()));
  }

  destroy(): void {
    this.#renderer.destroy();
    this.#context.unconfigure();
  }

  /** Resizing blanks a canvas, so it waits until there is a frame to show. */
  #output({ width, height }: Size): GPUTexture {
    if (this.#canvas.width !== width) this.#canvas.width = width;
    if (this.#canvas.height !== height) this.#canvas.height = height;
    return this.#context.getCurrentTexture();
  }

  /** The device's time for `submit`. Two marks leave out the work queued before it, and the round trip. */
  async #timed(submit: () => void): Promise<number> {
    const { queue } = this.device;
    const mark = (): Promise<number> => queue.onSubmittedWorkDone().then(() => performance.now());
    const nudge = setInterval(() => queue.submit([]), NUDGE_MS);
    try {
      const [start, , end] = await Promise.all([mark(), guarded(this.device, submit), mark()]);
      return end - start;
    } finally {
      clearInterval(nudge);
    }
  }
}
