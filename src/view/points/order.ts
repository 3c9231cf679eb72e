import boundsCode from '../../../wgsl/points/bounds.wgsl?raw';
import gatherCode from '../../../wgsl/points/order/gather.wgsl?raw';
import mortonCode from '../../../wgsl/points/order/morton.wgsl?raw';
import orderCode from '../../../wgsl/points/order/order.wgsl?raw';
import { perAxis, type Box } from '../../core/grid/grid.ts';
import type { Gpu } from '../../gpu/device.ts';
import { createStorage, uploadStorage } from '../../gpu/field-buffers.ts';
import { GpuGuard } from '../../gpu/guard.ts';
import { wgslConstants } from '../../gpu/shader.ts';
import { createSort, type Sort } from '../../gpu/sort.ts';
import { compileStage, uploadUniform, type BoundStage, type Stage } from '../../gpu/stage.ts';
import { BATCH, CODES_PER_OCTAVE, POINT_WORDS, type PointBuffers } from './point-buffers.ts';
import { shuffle } from './shuffle.ts';

/** Cells along the Morton cube. Their code is sorted in two halves. */
const CELLS = 2 ** 16;
const HALF_CODE_BITS = 24;

const SUBMISSION_POINTS = 2 ** 18;

/** A lone point's radius, in spacings of as many points on a square as wide as the cloud's diagonal. */
const LONE_RADIUS = 1.2;

const programs = new WeakMap<GPUDevice, [morton: Stage, gather: Stage, bounds: Stage, sort: Sort]>();

function compile(gpu: Gpu): Promise<[Stage, Stage, Stage, Sort]> {
  const common =
    wgslConstants('u32', { THREADS: BATCH }) + wgslConstants('f32', { CELLS, CODES_PER_OCTAVE }) + orderCode;
  return Promise.all([
    compileStage(gpu.device, 'points-morton', common + mortonCode),
    compileStage(gpu.device, 'points-gather', common + gatherCode),
    compileStage(gpu.device, 'points-bounds', common + boundsCode),
    createSort(gpu),
  ]);
}

/** A last batch that is not full stays last. */
function batchOrder(count: number, shuffled: boolean): Uint32Array<ArrayBuffer> {
  const batches = new Uint32Array(Math.ceil(count / BATCH)).map((_, batch) => batch);
  if (shuffled) shuffle(batches.subarray(0, Math.floor(count / BATCH)));
  return batches;
}

/**
 * A copy of a cloud in Morton order, shuffled in batches (Schütz, Kerbl and Wimmer 2021, section 4), in which
 * each point has a radius to suit its neighbours, and each batch a sphere. `core` is a box round all but stray points.
 */
export async function orderPoints(
  gpu: Gpu,
  cloud: PointBuffers,
  core: Box,
  order: 'morton' | 'shuffled-morton' = 'shuffled-morton',
): Promise<PointBuffers> {
  const { device } = gpu;
  const { count, points, origin } = cloud;
  const guard = new GpuGuard(device);
  const [morton, gather, bounds, sort] = programs.get(device) ?? (await guard.explained(compile(gpu)));
  programs.set(device, [morton, gather, bounds, sort]);

  const sides = perAxis((axis) => core.max[axis] - core.min[axis]);
  const largestRadius = (LONE_RADIUS * Math.hypot(...sides)) / Math.sqrt(count);
  const bytes = new ArrayBuffer(32);
  const corner = perAxis((axis) => core.min[axis] - origin[axis]);
  new Float32Array(bytes).set([...corner, CELLS / (Math.max(...sides) || 1), 0, largestRadius]);
  new Uint32Array(bytes)[4] = count;

  const { ordered, ...scratch } = guard.run(() => ({
    params: uploadUniform(device, 'order params', bytes),
    keys: createStorage(device, 'Morton codes', count),
    values: createStorage(device, 'Morton order', count),
    batches: uploadStorage(device, 'batch order', batchOrder(count, order === 'shuffled-morton')),
    ordered: createStorage(device, 'ordered points', POINT_WORDS * (count + Math.ceil(count / BATCH))),
  }));
  const overPoints = (stage: BoundStage, round: number, perWorkgroup: number = BATCH): void => {
    for (let first = 0; first < count; first += SUBMISSION_POINTS) {
      device.queue.writeBuffer(scratch.params, 24, Uint32Array.of(first, round));
      const workgroups = Math.ceil(Math.min(SUBMISSION_POINTS, count - first) / perWorkgroup);
      guard.compute('order points', (pass) => stage.dispatch(pass, workgroups));
    }
  };
  try {
    guard.run(() => {
      for (const round of [0, 1]) {
        overPoints(morton.bind({ ...scratch, points }), round);
        sort(guard, { keys: scratch.keys, values: scratch.values, count, bits: HALF_CODE_BITS });
      }
      overPoints(gather.bind({ ...scratch, points, ordered }), 0);
      overPoints(bounds.bind({ ...scratch, points, ordered }), 0, BATCH * BATCH);
    });
    await guard.check();
    return { ...cloud, points: ordered, largestRadius, core, hasSpheres: true };
  } catch (error) {
    ordered.destroy();
    throw error;
  } finally {
    for (const buffer of Object.values(scratch)) buffer.destroy();
  }
}
