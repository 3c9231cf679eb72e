import type { CloudInfo, PointBatch } from '../../core/cloud.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { solvedBox } from '../../core/grid/solved-box.ts';
import type { Gpu } from '../../gpu/device.ts';
import { guarded } from '../render/guard.ts';
import { orderPoints } from './order.ts';
import { pointBudget, type PointBuffers } from './point-buffers.ts';
import type { PointSink } from '../../cloud/read-points.ts';
import { PointReservoir } from './reservoir.ts';

/** The most points shown while a file is read. All are uploaded again each time. */
const PREVIEW_POINTS = 2 ** 19;

/** Milliseconds from the first preview to the next. Each adds less than the last, and takes time from the reading, so it doubles. */
const PREVIEW_INTERVAL = 300;
const LONGEST_INTERVAL = 5000;

/** A job's points, ready to draw. */
export interface ShownPoints {
  /** The feed's. They are destroyed when the next call of the listener returns, or the watch ends. */
  buffers: PointBuffers;
  /** The box round the `total` points, in the field's coordinates. It may be flat, or a single point. */
  extent: Box;
  /** Points in `buffers`. Once reading is over, fewer than `total` means that the cloud was thinned. */
  shown: number;
  /** Points read so far that lie within the job's bounds. */
  total: number;
  /** How far to brighten the colours; see `liftOf`. */
  lift: number;
  /** More is to come. */
  reading: boolean;
  /** The unit of length, once the input has been read through, if it names one. */
  unit?: string;
}

/** Where a reading's results go. `show` takes over the buffers. */
interface PointOutlet {
  show(points: ShownPoints | undefined): void;
  fail(error: unknown): void;
  /** Resolves once someone draws the points while their job rests. */
  wanted: Promise<void>;
}

function middleOf({ min, max }: Box): Vec3 {
  return perAxis((axis) => (min[axis] + max[axis]) / 2);
}

/** The part of `box` within `limit`, or all of it if they do not meet. */
function narrowed(box: Box, limit: Box = box): Box {
  const min = perAxis((axis) => Math.max(box.min[axis], limit.min[axis]));
  const max = perAxis((axis) => Math.min(box.max[axis], limit.max[axis]));
  return min.every((low, axis) => low <= max[axis]) ? { min, max } : box;
}

/**
 * One try at bringing a cloud to the device. A pass that only surveys it gives previews. One that has its
 * colour depth and frame gives the cloud itself. No method throws, so a job never fails for its picture.
 */
export class PointReading implements PointSink {
  readonly #stopping = new AbortController();
  readonly #gpu: Promise<Gpu | undefined>;
  readonly #bounds: Box | undefined;
  readonly #outlet: PointOutlet;
  #preview?: PointReservoir;
  #cloud?: { reservoir: PointReservoir; core: Box; needsPreview: boolean };
  #unit?: string;
  #previewDue = 0;
  #previews = 0;
  /** Uploads, one after another. */
  #showing: Promise<void> = Promise.resolve();

  constructor(gpu: Promise<Gpu>, bounds: Box | undefined, outlet: PointOutlet) {
    this.#bounds = bounds;
    this.#outlet = outlet;
    this.#gpu = gpu.catch((error: unknown) => void this.fail(error));
  }

  /** Aborts when the reading has stopped or failed. */
  get signal(): AbortSignal {
    return this.#stopping.signal;
  }

  preview(batch: PointBatch | undefined): void {
    if (!batch || this.signal.aborted) return;
    const middle = 3 * Math.floor(batch.positions.length / 6);
    const origin = perAxis((axis) => batch.positions[middle + axis]);
    try {
      this.#preview ??= new PointReservoir(PREVIEW_POINTS, origin, this.#bounds);
    } catch (error) {
      return this.fail(error);
    }
    this.#preview.add(batch);
    if (performance.now() >= this.#previewDue) this.#showPreview(this.#preview);
  }

  async begin(info: CloudInfo): Promise<void> {
    this.#unit = info.local ? 'metre' : info.unit;
    const preview = this.#preview;
    this.#preview = undefined;
    if (preview) this.#showPreview(preview);
    const gpu = await this.#gpu;
    if (!gpu || this.signal.aborted) return;
    const core = narrowed(narrowed(solvedBox(info), this.#bounds), info.crop);
    try {
      const reservoir = new PointReservoir(
        Math.min(info.points, pointBudget(gpu)),
        middleOf(core),
        this.#bounds,
      );
      this.#cloud = { reservoir, core, needsPreview: !preview?.total };
    } catch (error) {
      this.fail(error);
    }
  }

  add(batch: PointBatch): void {
    if (!this.#cloud) return;
    const { reservoir, needsPreview } = this.#cloud;
    reservoir.add(batch);
    if (needsPreview && performance.now() >= this.#previewDue) this.#showPreview(reservoir);
  }

  finish(): void {
    if (!this.#cloud) return;
    const { reservoir, core } = this.#cloud;
    this.#cloud = undefined;
    const isLarge = reservoir.total > PREVIEW_POINTS;
    if (isLarge) this.#showPreview(reservoir);
    this.#show(async (gpu) => {
      if (reservoir.total === 0) return undefined;
      // A software adapter takes seconds over this, on the cores that the job needs.
      if (isLarge && gpu.software) await this.#outlet.wanted;
      this.signal.throwIfAborted();
      const points = await upload(gpu, reservoir);
      try {
        const buffers = await orderPoints(gpu, points.buffers, narrowed(points.extent, core));
        return { ...points, buffers, reading: false };
      } finally {
        points.buffers.points.destroy();
      }
    });
  }

  /** Nothing more reaches the outlet. */
  stop(): void {
    this.#stopping.abort();
    this.#preview = this.#cloud = undefined;
  }

  fail(error: unknown): void {
    if (this.signal.aborted) return;
    this.stop();
    this.#outlet.fail(error);
  }

  #showPreview(reservoir: PointReservoir): void {
    if (reservoir.total === 0) return;
    this.#previewDue = Infinity;
    this.#show(async (gpu) => {
      const points = await upload(gpu, reservoir, PREVIEW_POINTS);
      this.#previewDue =
        performance.now() + Math.min(PREVIEW_INTERVAL * 2 ** this.#previews++, LONGEST_INTERVAL);
      return points;
    });
  }

  #show(make: (gpu: Gpu) => Promise<ShownPoints | undefined>): void {
    this.#showing = this.#showing
      .then(async () => {
        const gpu = await this.#gpu;
        if (!gpu || this.signal.aborted) return;
        const points = await make(gpu);
        if (this.signal.aborted) points?.buffers.points.destroy();
        else this.#outlet.show(points && { ...points, unit: this.#unit });
      })
      .catch((error: unknown) => this.fail(error));
  }
}

function upload({ device }: Gpu, reservoir: PointReservoir, most?: number): Promise<ShownPoints> {
  return guarded(device, () => {
    const buffers = reservoir.upload(device, most);
    const { extent, total, lift } = reservoir;
    return { buffers, extent, shown: buffers.count, total, lift, reading: true };
  });
}
