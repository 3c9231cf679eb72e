import { fitCamera, moveCamera, type Camera, type CameraMove } from '../core/camera.ts';
import { toErrorRecord, type ErrorRecord } from '../core/errors.ts';
import type { ViewEvent, ViewInfo, ViewOptions, ViewPort } from '../core/view.ts';
import { sceneOf, type Size } from '../gpu/render/frame.ts';
import { Painter } from '../gpu/render/painter.ts';
import type { FieldFeed, ShownField } from './field-feed.ts';

/** The user is taken to have stopped after this many milliseconds. */
const SETTLE_MS = 180;

/** The least time from one frame to the next, in milliseconds. */
const FRAME_MS = 12;

/** Milliseconds after a failure before a solver's next change is drawn. */
const RETRY_MS = 2000;

/** Draws the fields of `feed` on the canvas. Rejects with `webgpu-unavailable`; later failures are events. */
export async function createViewHost(
  canvas: OffscreenCanvas,
  feed: FieldFeed,
  emit: (event: ViewEvent) => void,
): Promise<ViewPort> {
  const { device, software } = await feed.gpu();
  const host = new ViewHost(canvas, feed, emit, await Painter.create(canvas, device, software));
  return {
    show: async (jobId) => host.show(jobId),
    resize: async (width, height) => host.resize({ width, height }),
    move: async (move) => host.move(move),
    fit: async () => host.fit(),
    set: async (options) => host.set(options),
    close: () => host.close(),
  };
}

/** Decides when to draw and how finely: only after a change, and coarsely while more changes are coming. */
class ViewHost {
  readonly #canvas: OffscreenCanvas;
  readonly #feed: FieldFeed;
  readonly #emit: (event: ViewEvent) => void;
  /** Absent after a failure, since its textures may be invalid. */
  #painter?: Painter;

  #jobId?: string;
  #field?: ShownField;
  #feedError?: ErrorRecord;
  #unwatch?: () => void;
  #screen: Size;
  /** Absent in the home view, which follows the field and the canvas's shape. */
  #camera?: Camera;
  #options: Required<ViewOptions> = { offset: 'auto' };

  /** What the canvas lacks: the latest change, or only detail. */
  #owed?: 'change' | 'detail';
  #steeredAt = -Infinity;
  #startedAt = -Infinity;
  #solverOwedUntil = -Infinity;
  #timer?: ReturnType<typeof setTimeout>;
  #drawing?: Promise<void>;
  #closed = false;

  constructor(canvas: OffscreenCanvas, feed: FieldFeed, emit: (event: ViewEvent) => void, painter: Painter) {
    this.#canvas = canvas;
    this.#feed = feed;
    this.#emit = emit;
    this.#painter = painter;
    this.#screen = { width: canvas.width, height: canvas.height };
  }

  show(jobId: string | undefined): void {
    if (this.#closed) return;
    this.#unwatch?.();
    this.#unwatch = this.#camera = undefined;
    this.#jobId = jobId;
    this.#receive(undefined);
    if (jobId === undefined) return;
    this.#unwatch = this.#feed.watch(
      jobId,
      (field) => this.#receive(field),
      (thrown) => this.#receive(undefined, toErrorRecord(thrown)),
    );
  }

  resize(screen: Size): void {
    if (screen.width === this.#screen.width && screen.height === this.#screen.height) return;
    this.#screen = screen;
    this.#steered();
  }

  move(move: CameraMove): void {
    if (!this.#field || !this.#visible) return;
    this.#camera = moveCamera(this.#cameraFor(this.#field), move, sceneOf(this.#field.header));
    this.#steered();
  }

  fit(): void {
    this.#camera = undefined;
    this.#steered();
  }

  set(options: ViewOptions): void {
    this.#options = { ...this.#options, ...options };
    this.#steered();
  }

  async close(): Promise<void> {
    this.show(undefined);
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#drawing;
    this.#dropPainter();
  }

  get #visible(): boolean {
    return this.#screen.width > 0 && this.#screen.height > 0;
  }

  #cameraFor({ header }: ShownField): Camera {
    return this.#camera ?? fitCamera(sceneOf(header), this.#screen.width / this.#screen.height);
  }

  #receive(field: ShownField | undefined, error?: ErrorRecord): void {
    this.#field = field;
    this.#feedError = error;
    this.#owed = 'change';
    this.#schedule();
  }

  #steered(): void {
    this.#steeredAt = performance.now();
    this.#owed = 'change';
    this.#schedule();
  }

  // A timer, as a worker's animation frames stop in a hidden tab and are missing in some browsers.
  #schedule(): void {
    clearTimeout(this.#timer);
    if (this.#closed || this.#drawing || !this.#owed || !this.#visible) return;
    const due = Math.max(
      this.#startedAt + FRAME_MS,
      this.#field?.solving ? this.#solverOwedUntil : 0,
      this.#owed === 'detail' ? this.#steeredAt + SETTLE_MS : 0,
    );
    this.#timer = setTimeout(() => {
      this.#drawing = this.#draw().finally(() => {
        this.#drawing = undefined;
        this.#schedule();
      });
    }, due - performance.now());
  }

  async #draw(): Promise<void> {
    this.#startedAt = performance.now();
    const first = this.#owed === 'change';
    const field = this.#field;
    this.#owed = undefined;
    try {
      const painter = await this.#painterFor(field);
      if (this.#field?.buffers !== field?.buffers || !this.#visible) return;
      if (field) return await this.#drawField(painter, field, first);
      await painter.clear();
      if (!this.#owed) this.#report({ picture: 'empty', error: this.#feedError });
    } catch (thrown) {
      this.#dropPainter();
      this.#solverOwedUntil = performance.now() + RETRY_MS;
      // A field that was withdrawn meanwhile, as after the loss of a device, is no failure of the view.
      if (this.#field?.buffers === field?.buffers)
        this.#report({ picture: 'empty', error: toErrorRecord(thrown) });
    }
  }

  async #drawField(painter: Painter, field: ShownField, first: boolean): Promise<void> {
    const size = painter.pacer.bitmapSize(this.#screen, painter.device.limits.maxTextureDimension2D);
    const steering = performance.now() < this.#steeredAt + SETTLE_MS;
    const frame = { field, camera: this.#cameraFor(field), options: this.#options, size, traced: size };
    const jobId = this.#jobId;
    if (first || field.solving) {
      const hurried = first && steering;
      const traced = painter.pacer.draftSize(size, { steering: hurried, solving: field.solving });
      await painter.paintAtOnce({ ...frame, traced });
      this.#solverOwedUntil = performance.now() + (field.solving ? painter.pacer.restAfter(traced) : 0);
      const coarse = traced.width < size.width || traced.height < size.height;
      if (coarse && (hurried || !field.solving)) this.#owed ??= 'detail';
    } else if (!(await painter.paintInBatches(frame, () => !this.#owed))) return;
    if (this.#jobId === jobId)
      this.#report({ picture: this.#owed || field.solving ? 'draft' : 'final', grid: field.header.grid });
  }

  async #painterFor(field: ShownField | undefined): Promise<Painter> {
    const wanted = field?.buffers.device;
    if (this.#painter && (!wanted || wanted === this.#painter.device)) return this.#painter;
    this.#dropPainter();
    const { device, software } = await this.#feed.gpu();
    this.#painter = await Painter.create(this.#canvas, wanted ?? device, software);
    return this.#painter;
  }

  #dropPainter(): void {
    this.#painter?.destroy();
    this.#painter = undefined;
  }

  #report(info: Omit<ViewInfo, 'jobId'>): void {
    if (!this.#closed) this.#emit({ type: 'info', info: { jobId: this.#jobId, ...info } });
  }
}
