import type { Size } from '../../core/view/camera.ts';
import { hasSurface } from '../../core/view/field.ts';
import { strokesOf } from '../../core/view/marks.ts';
import type { Picked } from '../../core/view/picture.ts';
import type { ViewMarks } from '../../core/view/view.ts';
import { uploadStorage } from '../../gpu/field-buffers.ts';
import { attach } from './attachments.ts';
import { FRAME_BYTES, NEAR, packFrame, pointFrameOf, spaceOf, type Frame } from './frame.ts';
import { guarded } from './guard.ts';
import { MapBuffers, packMap, pickThroughMap } from './map-layer.ts';
import { pick } from './pick.ts';
import { bindAll, COLOR_FORMAT, createPipelines, DEPTH_FORMAT, type Pipelines } from './pipelines.ts';
import type { PointLayer } from '../points/layer.ts';

/** The most rays that are sent over a map in one submission. Each may cross a whole row of its cells. */
const MAP_RAYS = 2 ** 17;

/** What the stages of a frame draw into. Colour is sRGB, premultiplied; for depth see `NEAR`. */
export interface Targets {
  color: GPUTexture;
  depth: GPUTexture;
}

/** Draws frames in steps: `begin`, `trace` for every row, `finish`, then `present`. Call each inside `guarded`. */
export class Renderer {
  readonly device: GPUDevice;
  /** Needed for frames with points. It is destroyed with the renderer. */
  pointLayer?: PointLayer;
  readonly #pipelines: Pipelines;
  readonly #uniforms: GPUBuffer;
  readonly #sampler: GPUSampler;
  readonly #mapBuffers: MapBuffers;
  /** The last finished frame keeps its targets while the next is drawn, so it can be probed at any time. */
  #finished?: Targets & { frame: Frame };
  #spare?: Targets;
  /** Buffers that last for one submission. */
  readonly #passing: GPUBuffer[] = [];

  /** `format` is that of the textures given to `present`. */
  static async create(device: GPUDevice, format: GPUTextureFormat): Promise<Renderer> {
    const pipelines = await guarded(device, () => createPipelines(device, format));
    return guarded(device, () => new Renderer(device, pipelines));
  }

  private constructor(device: GPUDevice, pipelines: Pipelines) {
    this.device = device;
    this.#pipelines = pipelines;
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    this.#uniforms = device.createBuffer({ label: 'frame', size: FRAME_BYTES, usage });
    this.#sampler = device.createSampler({ label: 'frame', magFilter: 'linear' });
    this.#mapBuffers = new MapBuffers(device);
  }

  /** Starts a frame. The targets stay the renderer's. The points are read now, and not again. */
  begin(frame: Frame): Targets {
    this.device.queue.writeBuffer(this.#uniforms, 0, packFrame(frame));
    if (frame.points) this.pointLayer?.rasterize(pointFrameOf(frame, frame.points.buffers));
    const { width, height } = frame.size;
    if (this.#spare?.color.width === width && this.#spare.color.height === height) return this.#spare;
    destroyTargets(this.#spare);
    this.#spare = {
      color: this.#createTarget('frame colour', frame.size, COLOR_FORMAT),
      depth: this.#createTarget('frame depth', frame.size, DEPTH_FORMAT),
    };
    return this.#spare;
  }

  /** Draws the slice and the surface in some rows, as one submission. Row 0 comes first, and clears the targets. */
  trace({ field, options, slice, traced }: Frame, targets: Targets, firstRow: number, rows: number): void {
    this.#submit('render-field', attach(targets, firstRow === 0 ? 'clear' : 'load'), (pass) => {
      if (!field) return;
      const { table, values, sources, sites } = field.buffers;
      pass.setScissorRect(0, firstRow, traced.width, rows);
      if (slice) this.#draw(pass, this.#pipelines.slice, [table, values]);
      if (options.surface && hasSurface(field.header))
        this.#draw(pass, this.#pipelines.surface, [table, values, sources, sites]);
    });
  }

  /** Adds what is not drawn by rows, and makes this the frame that is presented and probed. */
  finish(frame: Frame, targets: Targets): void {
    const { field, options, traced } = frame;
    if (frame.points) this.pointLayer?.resolve(targets);
    this.#drape(frame, targets);
    if (options.activeBricks && field?.schedule) {
      const schedule = field.schedule instanceof Uint32Array ? this.#upload(field.schedule) : field.schedule;
      const { table, layout } = field.buffers;
      this.#submit('render-bricks', attach(targets, 'load'), (pass) => {
        pass.setViewport(0, 0, traced.width, traced.height, 0, 1);
        this.#draw(pass, this.#pipelines.bricks, [table, schedule], 24, layout.table.length);
      });
    }
    this.#spare = this.#finished;
    this.#finished = { ...targets, frame };
  }

  /** Stretches the finished frame over `output`, which has the frame's `size`, and adds marks. */
  present(output: GPUTexture, marks: ViewMarks[]): void {
    const shown = this.#finished;
    const colorAttachments = [{ view: output.createView(), loadOp: 'clear', storeOp: 'store' } as const];
    this.#submit('render-present', { colorAttachments }, (pass) => {
      if (!shown) return;
      const { frame, color, depth } = shown;
      this.device.queue.writeBuffer(this.#uniforms, 0, packFrame(frame));
      this.#draw(pass, this.#pipelines.present, [color.createView(), this.#sampler]);
      const strokes = packStrokes(frame, marks);
      if (strokes.length === 0) return;
      const resources = [this.#upload(new Uint32Array(strokes.buffer)), depth.createView()];
      this.#draw(pass, this.#pipelines.marks, resources, 6, (2 * strokes.length) / STROKE_FLOATS);
    });
  }

  /** What the finished frame shows at a place, in pixels. */
  async pick(x: number, y: number): Promise<Picked | undefined> {
    const shown = this.#finished;
    return (
      shown && pickThroughMap(shown.frame, await pick(this.device, this.#pipelines.pick, shown, x, y), x, y)
    );
  }

  /** Drops the targets, so that `present` clears. */
  forget(): void {
    destroyTargets(this.#finished);
    destroyTargets(this.#spare);
    this.#finished = this.#spare = undefined;
    this.#mapBuffers.release();
  }

  destroy(): void {
    this.forget();
    this.#uniforms.destroy();
    this.pointLayer?.destroy();
  }

  /** Lays the frame's map over all that is drawn so far. */
  #drape(frame: Frame, { color, depth }: Targets): void {
    const packed = packMap(frame);
    if (!frame.map || !packed) return this.#mapBuffers.release();
    const resources = [...this.#mapBuffers.of(frame.map.drawn), depth.createView()];
    const colorAttachments = [{ view: color.createView(), loadOp: 'load', storeOp: 'store' } as const];
    const { width, height } = frame.traced;
    const rows = Math.ceil(MAP_RAYS / width);
    for (let row = 0; row < height; row += rows) {
      this.#submit('render-headroom', { colorAttachments }, (pass) => {
        pass.setScissorRect(0, row, width, Math.min(rows, height - row));
        this.#draw(pass, this.#pipelines.headroom, [
          this.#upload(new Uint32Array(packed.buffer)),
          ...resources,
        ]);
      });
    }
  }

  #submit(
    label: string,
    targets: GPURenderPassDescriptor,
    record: (pass: GPURenderPassEncoder) => void,
  ): void {
    const encoder = this.device.createCommandEncoder({ label });
    const pass = encoder.beginRenderPass(targets);
    record(pass);
    pass.end();
    this.device.queue.submit([encoder.finish()]);
    for (const buffer of this.#passing.splice(0)) buffer.destroy();
  }

  #upload(words: Uint32Array<ArrayBuffer>): GPUBuffer {
    const buffer = uploadStorage(this.device, 'frame data', words);
    this.#passing.push(buffer);
    return buffer;
  }

  #draw(
    pass: GPURenderPassEncoder,
    pipeline: GPURenderPipeline,
    resources: Parameters<typeof bindAll>[2],
    vertices = 3,
    instances = 1,
  ): void {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindAll(this.device, pipeline, [this.#uniforms, ...resources]));
    pass.draw(vertices, instances);
  }

  #createTarget(label: string, size: Size, format: GPUTextureFormat): GPUTexture {
    const usage =
      GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC;
    return this.device.createTexture({ label, size, format, usage });
  }
}

/** The size of `Stroke` in wgsl/render/marks.wgsl. */
const STROKE_FLOATS = 8;

function packStrokes(frame: Frame, marks: ViewMarks[]): Float32Array<ArrayBuffer> {
  const near = NEAR * spaceOf(frame).voxel;
  const strokes = strokesOf(marks, frame.camera, frame.size, frame.ratio, near);
  return new Float32Array(
    strokes.flatMap(({ from, to, radius }) => [from, to].flatMap(([x, y, z]) => [x, y, near * z, radius])),
  );
}

function destroyTargets(targets: Targets | undefined): void {
  targets?.color.destroy();
  targets?.depth.destroy();
}
