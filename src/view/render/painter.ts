import { IsofrontError } from '../../core/errors.ts';
import type { Picked } from '../../core/view/picture.ts';
import type { ViewMarks } from '../../core/view/view.ts';
import type { FieldBuffers } from '../../gpu/field-buffers.ts';
import { nudging } from '../../gpu/nudge.ts';
import type { Frame } from './frame.ts';
import { guarded } from './guard.ts';
import { Pacer } from './pacer.ts';
import { PointLayer } from '../points/layer.ts';
import { Renderer, type Targets } from './renderer.ts';

/** A queue that reports its earlier work done within this many milliseconds had none. */
const IDLE_MS = 30;

/** Puts frames on a canvas. Only `pick` may be called while another call is under way. */
export interface Painter<Store> {
  readonly pacer: Pacer;
  /** Absent for a 2D canvas. */
  readonly device?: GPUDevice;
  /** The largest width or height of a frame. */
  readonly longestSide: number;
  /** The frame on the canvas. */
  readonly shown?: Frame<Store>;
  /** Gets ready for frames with these layers. */
  prepare(layers: { surface: boolean; points: boolean }): Promise<void>;
  paintAtOnce(frame: Frame<Store>): Promise<void>;
  /** Gives up, and returns false, once the frame is not `wanted`. */
  paintInBatches(frame: Frame<Store>, wanted: () => boolean): Promise<boolean>;
  /** Shows the same frame with other marks. */
  repaint(marks: ViewMarks[]): Promise<void>;
  /** What the frame shows at a place, in its pixels. */
  pick(x: number, y: number): Promise<Picked | undefined>;
  png(marks: ViewMarks[]): Promise<Blob>;
  clear(): Promise<void>;
  destroy(): void;
}

/** Draws from one device, in short submissions. */
export class GpuPainter implements Painter<FieldBuffers> {
  readonly longestSide: number;
  pacer: Pacer;
  readonly device: GPUDevice;
  readonly #software: boolean;
  /** A pixel costs many times as much with the surface as without. */
  readonly #pacers: Record<'surface' | 'plain', Pacer>;
  readonly #renderer: Renderer;
  readonly #context: GPUCanvasContext;
  readonly #canvas: OffscreenCanvas;
  #warm = false;
  shown?: Frame;

  static async create(canvas: OffscreenCanvas, device: GPUDevice, software: boolean): Promise<GpuPainter> {
    const context = canvas.getContext('webgpu');
    if (!context)
      throw new IsofrontError(
        'webgpu-unavailable',
        'This browser cannot draw with WebGPU in a worker. Update it.',
      );
    const format = navigator.gpu.getPreferredCanvasFormat();
    const renderer = await Renderer.create(device, format);
    await guarded(device, () => context.configure({ device, format, alphaMode: 'premultiplied' }));
    return new GpuPainter(canvas, context, renderer, software);
  }

  private constructor(
    canvas: OffscreenCanvas,
    context: GPUCanvasContext,
    renderer: Renderer,
    software: boolean,
  ) {
    this.#canvas = canvas;
    this.#context = context;
    this.#renderer = renderer;
    this.device = renderer.device;
    this.#software = software;
    this.#pacers = { surface: new Pacer(software), plain: new Pacer(software) };
    this.pacer = this.#pacers.surface;
    this.longestSide = this.device.limits.maxTextureDimension2D;
  }

  async prepare({ surface, points }: { surface: boolean; points: boolean }): Promise<void> {
    this.pacer = this.#pacers[surface ? 'surface' : 'plain'];
    if (points)
      this.#renderer.pointLayer ??= await PointLayer.create({
        device: this.device,
        software: this.#software,
      });
  }

  /** Queues a whole draft at once, because behind a solver every wait for the device is long. */
  async paintAtOnce(frame: Frame): Promise<void> {
    const { width, height } = frame.traced;
    const ms = await this.#timed(() => {
      const targets = this.#renderer.begin(frame);
      this.#trace(frame, targets, 0, height);
      this.#finish(frame, targets);
    });
    // Drivers finish compiling a shader at its first use, which says nothing of later frames.
    if (this.#warm && !frame.field?.solving) this.#record(width * height, ms);
    this.#warm = true;
  }

  /** Draws a frame of any size, a batch of rows at a time. */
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
    await this.#timed(() => this.#finish(frame, targets));
    return true;
  }

  async repaint(marks: ViewMarks[]): Promise<void> {
    await guarded(this.device, () => this.#present(marks));
  }

  pick(x: number, y: number): Promise<Picked | undefined> {
    return this.#renderer.pick(x, y);
  }

  /** A WebGPU canvas can only be read in the task that drew it. */
  png(marks: ViewMarks[]): Promise<Blob> {
    return guarded(this.device, () => {
      this.#present(marks);
      return this.#canvas.convertToBlob();
    });
  }

  async clear(): Promise<void> {
    if (!this.shown) return;
    this.shown = undefined;
    this.#renderer.forget();
    await this.repaint([]);
  }

  destroy(): void {
    this.#renderer.destroy();
    this.#context.unconfigure();
  }

  /** Resizing blanks a canvas, so it waits until there is a frame to show. */
  #finish(frame: Frame, targets: Targets): void {
    const { width, height } = frame.size;
    this.#renderer.finish(frame, targets);
    this.shown = frame;
    if (this.#canvas.width !== width) this.#canvas.width = width;
    if (this.#canvas.height !== height) this.#canvas.height = height;
    this.#present(frame.options.marks);
  }

  #present(marks: ViewMarks[]): void {
    this.#renderer.present(this.#context.getCurrentTexture(), marks);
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
    const marks = guarded(this.device, () => {
      const before = mark();
      submit();
      return Promise.all([before, mark()]);
    });
    const [start, end] = await nudging(this.device, marks);
    return start - asked < IDLE_MS ? end - asked : undefined;
  }
}
