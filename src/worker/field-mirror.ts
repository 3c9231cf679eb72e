import { BRICK_NODES, type BrickLayout } from '../core/bricks.ts';
import { IsofrontError } from '../core/errors.ts';
import { type FieldHeader, type FieldPage } from '../core/field.ts';
import { maxStorageBytes } from '../gpu/device.ts';
import { FieldBuffers } from '../gpu/field-buffers.ts';
import { GpuGuard } from '../gpu/guard.ts';

/** A field on the device, for drawing, that keeps up with one that lives elsewhere. */
export class FieldMirror {
  readonly header: FieldHeader;
  readonly buffers: FieldBuffers;
  /** The iteration of the solve that the buffers show. */
  iteration = 0;

  /** Takes over one use of `buffers`. */
  constructor(header: FieldHeader, buffers: FieldBuffers) {
    this.header = header;
    this.buffers = buffers;
  }

  /** A mirror in which no node is reached. */
  static async blank(
    device: GPUDevice,
    header: FieldHeader,
    layout: BrickLayout,
    sites: Uint32Array<ArrayBuffer>,
  ): Promise<FieldMirror> {
    if (Math.max(layout.slots * BRICK_NODES * 4, sites.byteLength) > maxStorageBytes(device)) {
      const message = 'The field is too large for this GPU to draw. It can still be sampled and exported.';
      throw new IsofrontError('grid-too-large', message);
    }
    const guard = new GpuGuard(device);
    const buffers = guard.run(() => new FieldBuffers(device, layout, sites));
    await guard.check().catch((error: unknown) => {
      buffers.destroy();
      throw error;
    });
    return new FieldMirror(header, buffers);
  }

  /** Uploads the pages that changed up to `iteration`. */
  async advance(pages: AsyncIterable<FieldPage>, iteration: number): Promise<void> {
    const guard = new GpuGuard(this.buffers.device);
    for await (const page of pages) guard.run(() => this.buffers.writePage(page));
    await guard.check();
    this.iteration = iteration;
  }
}
