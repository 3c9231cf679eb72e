import { poseOf, type CameraMove } from '../core/view/camera.ts';
import { IsofrontError, toErrorRecord } from '../core/errors.ts';
import { hasSurface, nearestInGrid, turn, valueAt } from '../core/view/field.ts';
import type { ViewEvent, ViewOptions, ViewPort, ViewProbe } from '../core/view/view.ts';
import { isCoarse, type Frame } from './render/frame.ts';
import { GpuPainter, type Painter } from './render/painter.ts';
import type { FieldStore } from './field/feed.ts';
import { FieldMemory } from './field/memory.ts';
import { valuesOf } from './field/mirror.ts';
import { FlatPainter } from './flat/painter.ts';
import { JobFollower, type ViewFeeds } from './follower.ts';
import { describeFrame, ViewScene } from './scene.ts';
import { FieldSurvey } from './field/survey.ts';

/** The user is taken to have stopped after this many milliseconds. */
const SETTLE_MS = 180;

/** The least time from one frame to the next, in milliseconds. */
const FRAME_MS = 12;

/** Milliseconds after a failure before a solver's next change is drawn. */
const RETRY_MS = 2000;

/** A feed's fields are all on a device or all in memory, so each painter meets only its own kind. */
type AnyPainter = Painter<FieldStore>;

/** Draws what the feeds bring on the canvas. Failures after the start are events. */
export async function createViewHost(
  canvas: OffscreenCanvas,
  feeds: ViewFeeds,
  emit: (event: ViewEvent) => void,
): Promise<ViewPort> {
  const createPainter = async (device?: GPUDevice): Promise<AnyPainter> => {
    const gpu = await feeds.display.gpu();
    return gpu ? GpuPainter.create(canvas, device ?? gpu.device, gpu.software) : new FlatPainter(canvas);
  };
  const painter = await createPainter();
  const host = new ViewHost(feeds, emit, painter, createPainter);
  const renderer = painter.device ? 'webgpu' : '2d';
  host.resize(canvas.width, canvas.height, 1);
  return {
    renderer: async () => renderer,
    show: async (jobId) => host.show(jobId),
    resize: async (width, height, ratio) => host.resize(width, height, ratio),
    move: async (move) => host.move(move),
    fit: async () => host.fit(),
    set: async (options) => host.set(options),
    probe: (x, y) => host.probe(x, y),
    png: async () => new Uint8Array(await (await host.png()).arrayBuffer()),
    close: () => host.close(),
  };
}

/** Decides when to draw and how finely: only after a change, and coarsely while more changes are coming. */
class ViewHost {
  readonly #follower: JobFollower;
  readonly #emit: (event: ViewEvent) => void;
  readonly #createPainter: (device?: GPUDevice) => Promise<AnyPainter>;
  readonly #scene: ViewScene;
  /** Absent after a failure, since its textures may be invalid. */
  #painter?: AnyPainter;
  readonly #survey = new FieldSurvey();

  /** What the canvas lacks: the latest change, or only detail. */
  #owed?: 'change' | 'detail';
  #marksOwed = false;
  #steeredAt = -Infinity;
  #startedAt = -Infinity;
  /** When the frame on the canvas was begun. */
  #shownAt = -Infinity;
  #solverOwedUntil = -Infinity;
  #timer?: ReturnType<typeof setTimeout>;
  /** The end of the line of work that uses the painter. */
  #turn?: Promise<unknown>;
  #closed = false;

  constructor(
    feeds: ViewFeeds,
    emit: (event: ViewEvent) => void,
    painter: AnyPainter,
    createPainter: (device?: GPUDevice) => Promise<AnyPainter>,
  ) {
    this.#emit = emit;
    this.#painter = painter;
    this.#createPainter = createPainter;
    this.#scene = new ViewScene(!painter.device);
    this.#follower = new JobFollower(feeds, this.#scene, () => this.#changed());
  }

  show(jobId: string | undefined): void {
    if (this.#closed) return;
    if (!this.#follower.swapsMap(jobId)) this.#scene.fit();
    this.#solverOwedUntil = -Infinity;
    this.#follower.follow(jobId);
  }

  resize(width: number, height: number, pixelRatio: number): void {
    const scene = this.#scene;
    if (width === scene.screen.width && height === scene.screen.height && pixelRatio === scene.pixelRatio)
      return;
    Object.assign(scene, { screen: { width, height }, pixelRatio });
    this.#steered();
  }

  move(move: CameraMove): void {
    this.#scene.move(move);
    if (this.#scene.box) this.#steered();
  }

  fit(): void {
    this.#scene.fit();
    this.#steered();
  }

  set(options: ViewOptions): void {
    const changed = this.#scene.set(options);
    this.#follower.followPoints();
    if (changed) return this.#steered();
    this.#marksOwed ||= options.marks !== undefined;
    this.#schedule();
  }

  /** Reads the picture that is there, so it waits only for a change that the user made, and never for a rest. */
  async probe(x: number, y: number): Promise<ViewProbe | undefined> {
    const behind = (): boolean =>
      this.#owed === 'change' &&
      (this.#steeredAt >= this.#startedAt ||
        !this.#shown ||
        this.#shown.map?.drawn !== this.#scene.map ||
        this.#shown.field?.buffers !== this.#scene.field?.buffers);
    if (behind() || (this.#turn && (this.#steeredAt > this.#shownAt || !this.#shown)))
      await this.#inTurn(async () => (behind() ? this.#draw() : undefined));
    const frame = this.#shown;
    if (!frame || !this.#scene.box) return undefined;
    const [column, row] = [x * frame.ratio, y * frame.ratio];
    if (column < 0 || row < 0 || column >= frame.size.width || row >= frame.size.height) return undefined;
    const drawn = await this.#painter?.pick(column, row);
    const { field } = this.#scene;
    const { eye } = poseOf(frame.camera);
    if (!drawn || !field) return drawn && { position: drawn.position, distance: NaN, eye };
    const position = turn(field.header.grid, nearestInGrid(field.header.grid, drawn.position));
    return {
      position,
      // The grid is too coarse to fall to nothing at a point.
      distance: drawn.onPoint
        ? 0 - field.header.radius
        : await valueAt(field.header, field.buffers.layout, valuesOf(field.buffers), position),
      eye: turn(field.header.grid, eye),
      ...(frame.map && { headroom: drawn.headroom ?? NaN }),
    };
  }

  png(): Promise<Blob> {
    return this.#inTurn(async () => {
      if (this.#owed || !this.#painter?.shown || isCoarse(this.#painter.shown)) await this.#draw(true);
      if (!this.#painter?.shown || !this.#scene.box)
        throw new IsofrontError(
          'invalid-argument',
          'The view has no picture yet. Show a job on a visible canvas first.',
        );
      return this.#painter.png(this.#scene.marks);
    });
  }

  async close(): Promise<void> {
    this.show(undefined);
    this.#closed = true;
    await this.#inTurn(async () => this.#dropPainter());
  }

  /** The frame on the canvas, unless it is left from another job. */
  get #shown(): Frame<FieldStore> | undefined {
    const frame = this.#painter?.shown;
    return frame?.jobId === this.#follower.jobId ? frame : undefined;
  }

  #changed(): void {
    this.#owed = 'change';
    this.#schedule();
  }

  #steered(): void {
    this.#steeredAt = performance.now();
    this.#changed();
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    clearTimeout(this.#timer);
    const outcome = (this.#turn ?? Promise.resolve()).then(work);
    const next = (): void => {
      if (this.#turn !== turn) return;
      this.#turn = undefined;
      this.#schedule();
    };
    const turn: Promise<void> = outcome.then(next, next);
    this.#turn = turn;
    return outcome;
  }

  // A timer, as a worker's animation frames stop in a hidden tab and are missing in some browsers.
  #schedule(): void {
    clearTimeout(this.#timer);
    if (this.#closed || this.#turn || !this.#scene.visible) return;
    if (this.#marksOwed) return void this.#inTurn(() => this.#drawMarks());
    if (!this.#owed) return;
    // The first sight of the points does not wait out a rest.
    const pointsAreNew =
      this.#scene.options.points && this.#scene.points && this.#shown && !this.#shown.points;
    const due = Math.max(
      this.#startedAt + FRAME_MS,
      this.#scene.field?.solving && !pointsAreNew ? this.#solverOwedUntil : 0,
      this.#owed === 'detail' ? this.#steeredAt + SETTLE_MS : 0,
    );
    this.#timer = setTimeout(() => void this.#inTurn(() => this.#draw()), due - performance.now());
  }

  async #drawMarks(): Promise<void> {
    this.#marksOwed = false;
    const frame = this.#shown;
    if (!frame) return;
    try {
      await this.#painter?.repaint(this.#scene.marks);
      this.#reportFrame(frame);
    } catch {
      // A whole frame either mends the fault or reports it.
      this.#dropPainter();
      this.#owed = 'change';
    }
  }

  async #draw(inFull = false): Promise<void> {
    const scene = this.#scene;
    if (this.#closed || !scene.visible) return;
    const startedAt = (this.#startedAt = performance.now());
    const first = this.#owed === 'change';
    const { field } = scene;
    this.#owed = undefined;
    try {
      const painter = await this.#painterFor(field?.buffers ?? scene.points?.buffers);
      const { surface, points } = scene.options;
      await painter.prepare({ surface: surface && !!field && hasSurface(field.header), points });
      if (scene.field?.buffers !== field?.buffers) return;
      const findings = field ? await this.#survey.of(field, scene.slice, scene.options) : {};
      if (scene.field?.buffers !== field?.buffers || !scene.visible) return;
      const frame = scene.frame(painter.pacer.bitmapSize(scene.screen, painter.longestSide), findings);
      if (frame) {
        if (frame.points?.buffers.device !== painter.device) frame.points = undefined;
        frame.jobId = this.#follower.jobId;
        if (inFull) await painter.paintAtOnce(frame);
        else if (!(await this.#paint(painter, frame, first))) return;
        this.#shownAt = startedAt;
        this.#reportFrame(frame);
        return;
      }
      await painter.clear();
      if (!this.#owed) this.#report({ picture: 'empty', error: this.#follower.error });
    } catch (thrown) {
      this.#dropPainter();
      this.#solverOwedUntil = performance.now() + RETRY_MS;
      // A field that was withdrawn meanwhile, as after the loss of a device, is no failure of the view.
      if (scene.field?.buffers === field?.buffers)
        this.#report({ picture: 'empty', error: toErrorRecord(thrown) });
    }
  }

  /** Returns false if a change came first. */
  async #paint(painter: AnyPainter, frame: Frame<FieldStore>, first: boolean): Promise<boolean> {
    const solving = frame.field?.solving ?? false;
    if (!first && !solving) return painter.paintInBatches(frame, () => !this.#owed);
    const steering = first && performance.now() < this.#steeredAt + SETTLE_MS;
    const traced = painter.pacer.draftSize(frame.size, { steering, solving });
    const draft = { ...frame, traced, maxPoints: painter.pacer.draftPoints };
    await painter.paintAtOnce(draft);
    this.#solverOwedUntil = performance.now() + (solving ? painter.pacer.restAfter(traced) : 0);
    if (isCoarse(draft) && (steering || !solving) && !frame.points?.reading) this.#owed ??= 'detail';
    return true;
  }

  async #painterFor(store: FieldMemory | { device: GPUDevice } | undefined): Promise<AnyPainter> {
    const wanted = store instanceof FieldMemory ? undefined : store?.device;
    if (this.#painter && (!wanted || wanted === this.#painter.device)) return this.#painter;
    this.#dropPainter();
    this.#painter = await this.#createPainter(wanted);
    return this.#painter;
  }

  #dropPainter(): void {
    this.#painter?.destroy();
    this.#painter = undefined;
  }

  #reportFrame(frame: Frame<FieldStore>): void {
    const { awaitsField, awaitsMap, awaitsPoints, error, jobId } = this.#follower;
    if (frame.jobId !== jobId) return;
    const unfinished =
      this.#owed ||
      this.#marksOwed ||
      frame.field?.solving ||
      frame.points?.reading ||
      awaitsPoints ||
      awaitsMap ||
      awaitsField;
    this.#report({ ...describeFrame(frame), picture: unfinished ? 'draft' : 'final', error });
  }

  #report(info: ViewEvent['info']): void {
    if (!this.#closed) this.#emit({ type: 'info', info: { jobId: this.#follower.jobId, ...info } });
  }
}
