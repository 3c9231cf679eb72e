import { onTestFinished } from 'vitest';
import type { PointBatch } from '../../src/core/cloud.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import { memoized } from '../../src/core/memoized.ts';
import { openGpu } from '../../src/gpu/device.ts';
import { guarded } from '../../src/view/render/guard.ts';
import type { PointBuffers, PointFrame, PointLayer } from '../../src/view/points/layer.ts';
import { PointReservoir } from '../../src/view/points/reservoir.ts';
import { readBuffer } from './gpu.ts';

/** A device as the worker opens it, with subgroups where there are any. A file's tests share it. */
export const workerGpu = memoized(() => openGpu(navigator.gpu));

/** The points on the device in the order given, until the test ends. */
export function uploadPoints(device: GPUDevice, batch: PointBatch, origin: Vec3): PointBuffers {
  const reservoir = new PointReservoir(batch.positions.length / 3, origin);
  reservoir.add(batch);
  const buffers = reservoir.upload(device);
  onTestFinished(() => buffers.points.destroy());
  return buffers;
}

/** Each point on the device, with its colour as a word. */
export async function downloadPoints({ device, points, count, origin }: PointBuffers) {
  const bytes = await readBuffer(device, points, 16 * count);
  const [floats, words] = [new Float32Array(bytes), new Uint32Array(bytes)];
  return Array.from({ length: count }, (_, point) => ({
    position: origin.map((start, axis) => start + floats[4 * point + axis]),
    color: words[4 * point + 3] & 0xffffff,
  }));
}

/** Draws frames, of one size whose width is a multiple of 64, into the same targets. Red is a word's lowest byte. */
export async function pictureOf(layer: PointLayer, ...frames: PointFrame[]) {
  const { device } = layer;
  const { size } = frames[0];
  const bytes = 4 * size.width * size.height;
  const copy = await guarded(device, () => {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
    const color = device.createTexture({ size, usage, format: 'rgba8unorm' });
    const depth = device.createTexture({ size, usage, format: 'depth32float' });
    for (const frame of frames) {
      layer.rasterize(frame);
      layer.resolve({ color, depth });
    }
    const buffer = device.createBuffer({
      size: 2 * bytes,
      usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC,
    });
    const encoder = device.createCommandEncoder();
    for (const [place, texture] of [color, depth].entries())
      encoder.copyTextureToBuffer(
        { texture },
        { buffer, offset: place * bytes, bytesPerRow: 4 * size.width },
        size,
      );
    device.queue.submit([encoder.finish()]);
    color.destroy();
    depth.destroy();
    return buffer;
  });
  const both = await readBuffer(device, copy);
  copy.destroy();
  return { colors: new Uint32Array(both, 0, bytes / 4), depths: new Float32Array(both, bytes) };
}
