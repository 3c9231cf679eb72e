import { poseOf, rayThrough } from '../../core/view/camera.ts';
import { perAxis } from '../../core/grid/grid.ts';
import { meetSlice, type Picked } from '../../core/view/picture.ts';
import { uploadStorage } from '../../gpu/field-buffers.ts';
import { GpuGuard } from '../../gpu/guard.ts';
import { readWords } from '../../gpu/readback.ts';
import { NEAR, spaceOf, type Frame } from './frame.ts';
import { bindAll, PICK_SIDE } from './pipelines.ts';

const REACH = (PICK_SIDE - 1) / 2;

/** A texel whose depth is within this share of the slice's shows the slice. */
const ON_SLICE = 1e-4;

/** What a drawn frame shows at a place on the canvas, in pixels. A point is a small target, so one nearby will do. */
export async function pick(
  device: GPUDevice,
  pipeline: GPUComputePipeline,
  { frame, depth }: { frame: Frame; depth: GPUTexture },
  x: number,
  y: number,
): Promise<Picked | undefined> {
  const { camera, size, traced, slice, options } = frame;
  const [stretchX, stretchY] = [size.width / traced.width, size.height / traced.height];
  const [left, top] = [Math.floor(x / stretchX) - REACH, Math.floor(y / stretchY) - REACH];
  const depths = await readDepths(device, pipeline, depth, left, top);
  const [nearest] = [...depths]
    .map((stored, at) => ({ stored, column: at % PICK_SIDE, row: Math.floor(at / PICK_SIDE) }))
    .map((texel) => ({ ...texel, gap: Math.hypot(texel.column - REACH, texel.row - REACH) }))
    .filter(({ stored, gap }) => stored > 0 && (gap === 0 || options.points))
    .sort((a, b) => a.gap - b.gap);
  if (!nearest) return undefined;

  const centre = [(left + nearest.column + 0.5) * stretchX, (top + nearest.row + 0.5) * stretchY] as const;
  const range = (NEAR * spaceOf(frame).voxel) / nearest.stored;
  const onPoint = (new Uint32Array(Float32Array.of(nearest.stored).buffer)[0] & 1) === 1;
  if (slice && !onPoint) {
    const met = meetSlice(frame, slice, ...centre);
    if (Math.abs(met.depth - range) < ON_SLICE * range)
      return nearest.gap === 0 ? meetSlice(frame, slice, x, y) : met;
  }
  const [{ eye }, ray] = [poseOf(camera), rayThrough(camera, size, ...centre)];
  return { position: perAxis((axis) => eye[axis] + range * ray[axis]), onPoint };
}

async function readDepths(
  device: GPUDevice,
  pipeline: GPUComputePipeline,
  depth: GPUTexture,
  left: number,
  top: number,
): Promise<Float32Array> {
  const guard = new GpuGuard(device);
  const window = new Float32Array(2 + PICK_SIDE ** 2);
  window.set([left, top]);
  const buffer = guard.run(() => uploadStorage(device, 'picked depths', new Uint32Array(window.buffer)));
  guard.compute('render-pick', (pass) => {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindAll(device, pipeline, [depth.createView(), buffer]));
    pass.dispatchWorkgroups(1);
  });
  const words = await readWords(guard, { buffer, first: 2, count: PICK_SIDE ** 2 }).finally(() =>
    buffer.destroy(),
  );
  return new Float32Array(words.buffer);
}
