import { BRICK_NODES, type BrickLayout } from '../../core/grid/bricks.ts';
import type { Snapshot } from '../../core/solver/engine.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import type { ReadValues } from '../../core/view/field.ts';
import { maxStorageBytes } from '../../gpu/device.ts';
import { FieldBuffers } from '../../gpu/field-buffers.ts';
import { GpuGuard } from '../../gpu/guard.ts';
import { readRanges } from '../../gpu/readback.ts';
import type { FieldStore } from './feed.ts';
import { FieldMemory } from './memory.ts';

/** A field for drawing, which keeps up with one that lives elsewhere. */
export class FieldMirror {
  readonly header: FieldHeader;
  readonly buffers: FieldStore;
  /** The iteration of the solve that the buffers show. */
  iteration = 0;

  /** Takes over one use of `buffers`. */
  constructor(header: FieldHeader, buffers: FieldStore) {
    this.header = header;
    this.buffers = buffers;
  }

  /** A mirror in which no node is reached. Without a device, it is in memory. */
  static async blank(
    device: GPUDevice | undefined,
    header: FieldHeader,
    layout: BrickLayout,
    sites: Uint32Array<ArrayBuffer>,
  ): Promise<FieldMirror> {
    if (!device) return new FieldMirror(header, new FieldMemory(layout));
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
  async advance(eachPage: Snapshot['eachPage'], iteration: number): Promise<void> {
    const { buffers } = this;
    if (buffers instanceof FieldMemory) {
      await eachPage((page) => buffers.writePage(page));
    } else {
      const guard = new GpuGuard(buffers.device);
      await eachPage((page) => guard.run(() => buffers.writePage(page)));
      await guard.check();
    }
    this.iteration = iteration;
  }

  destroy(): void {
    if (this.buffers instanceof FieldBuffers) this.buffers.destroy();
  }
}

/** Reads a store's values as they stand. */
export function valuesOf(store: FieldStore): ReadValues {
  return async (addresses, count) => {
    if (store instanceof FieldMemory) {
      const values = new Float32Array(addresses.length * count);
      addresses.forEach((first, index) =>
        values.set(store.values.subarray(first, first + count), index * count),
      );
      return values;
    }
    return new Float32Array(await gatherWords(store.device, store.values, addresses, count));
  };
}

/** Reads `count` words from each address of a buffer, end to end. */
export async function gatherWords(
  device: GPUDevice,
  buffer: GPUBuffer,
  addresses: number[],
  count: number,
): Promise<ArrayBuffer> {
  const ranges = addresses.map((first) => ({ buffer, first, count }));
  return (await readRanges(new GpuGuard(device), buffer.label, ranges)).buffer;
}
