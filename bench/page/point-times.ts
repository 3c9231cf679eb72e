// Times each way to draw a scan's points, in each order, from far away and close up.
import { fitCamera, poseOf } from '../../src/core/view/camera.ts';
import { perAxis, type Box } from '../../src/core/grid/grid.ts';
import { openGpu, type Gpu } from '../../src/gpu/device.ts';
import type { Attachments } from '../../src/view/render/attachments.ts';
import { guarded } from '../../src/view/render/guard.ts';
import { PointLayer, type PointBuffers, type PointFrame } from '../../src/view/points/layer.ts';
import { orderPoints } from '../../src/view/points/order.ts';
import { depthMethodsOf, methodsFor, type PointMethods } from '../../src/view/points/programs.ts';
import { shuffle } from '../../src/view/points/shuffle.ts';
import { PointReservoir } from '../../src/view/points/reservoir.ts';
import type { ScanName } from '../support/scans.ts';
import { fetchScan } from './jobs.ts';
import { createPointList } from './point-list.ts';

/** The frames of one cell of the table. */
export interface PointTime {
  view: string;
  order: string;
  method: string;
  /** Whether the view draws this way, with quality `fast`. */
  chosen: boolean;
  milliseconds: number[];
}

interface Method {
  method: string;
  chosen: boolean;
  draw: (frame: PointFrame, vertices: GPUBuffer, targets: Attachments) => void;
}

/** The close-up is this many times as near as the view of the whole. */
const CLOSE_UP = 8;

async function methodsOf(gpu: Gpu): Promise<Method[]> {
  const usual = methodsFor(gpu);
  const byLayer = async (
    method: string,
    quality: PointFrame['quality'],
    change: Partial<PointMethods>,
  ): Promise<Method> => {
    const layer = await PointLayer.create(gpu, { ...usual, ...change });
    const draw: Method['draw'] = (frame, _, targets) => {
      layer.rasterize({ ...frame, quality });
      layer.resolve(targets, 'clear');
    };
    return { method, chosen: change.depth === usual.depth, draw };
  };
  return [
    { method: 'point-list', chosen: false, draw: await createPointList(gpu.device) },
    ...(await Promise.all([
      ...depthMethodsOf(gpu.device).map((depth) => byLayer(depth, 'fast', { depth })),
      ...(['wide', 'packed'] as const).map((sums) => byLayer(`high, ${sums}`, 'high', { sums })),
    ])),
  ];
}

async function ordersOf(gpu: Gpu, positions: Float64Array, box: Box): Promise<Record<string, PointBuffers>> {
  const upload = (positions: Float64Array): PointBuffers => {
    const reservoir = new PointReservoir(positions.length / 3, box.min);
    reservoir.add({ positions, colors: new Uint8Array(positions.map((part) => 256 * part)) });
    return reservoir.upload(gpu.device);
  };
  const original = upload(positions);
  const places = new Uint32Array(original.count).map((_, place) => place);
  shuffle(places);
  return {
    Original: original,
    Morton: await orderPoints(gpu, original, box, 'morton'),
    Shuffled: upload(positions.map((_, at) => positions[3 * places[Math.floor(at / 3)] + (at % 3)])),
    'Shuffled Morton': await orderPoints(gpu, original, box),
  };
}

function asVertices({ device, points }: PointBuffers): GPUBuffer {
  const vertices = device.createBuffer({
    size: points.size,
    usage: GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_DST,
  });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(points, 0, vertices, 0, points.size);
  device.queue.submit([encoder.finish()]);
  return vertices;
}

export async function timePoints(
  scan: ScanName,
  box: Box,
  size: PointFrame['size'],
  runs: number,
): Promise<PointTime[]> {
  const gpu = await openGpu(navigator.gpu);
  const { device } = gpu;
  const { positions } = await fetchScan(scan);
  const [methods, orders] = [await methodsOf(gpu), await ordersOf(gpu, positions, box)];
  const target = (format: GPUTextureFormat): GPUTexture =>
    device.createTexture({ size, format, usage: GPUTextureUsage.RENDER_ATTACHMENT });
  const targets = { color: target('rgba8unorm'), depth: target('depth32float') };
  const far = fitCamera(box, size.width / size.height);
  const middle = 3 * Math.floor(positions.length / 6);
  const close = {
    ...far,
    target: perAxis((axis) => positions[middle + axis]),
    distance: far.distance / CLOSE_UP,
  };

  const cells = Object.entries(orders).flatMap(([order, cloud]) => {
    const vertices = asVertices(cloud);
    return Object.entries({ 'far away': far, 'close up': close }).flatMap(([view, camera]) => {
      const frame: PointFrame = {
        buffers: { ...cloud, largestRadius: 0 },
        pose: poseOf(camera),
        size,
        quality: 'fast',
        near: camera.distance / 1000,
        upAxis: 2,
        ramp: [box.min[2], box.max[2]],
        lighting: false,
      };
      return methods.map(({ method, chosen, draw }) => ({
        time: { view, order, method, chosen, milliseconds: new Array<number>() },
        draw: (): Promise<unknown> =>
          Promise.all([
            guarded(device, () => draw(frame, vertices, targets)),
            device.queue.onSubmittedWorkDone(),
          ]),
      }));
    });
  });
  for (const { draw } of cells.slice(0, methods.length)) await draw();
  // In rounds, so that a change in the machine's load falls on all cells alike.
  for (let run = 0; run < runs; run++) {
    for (const { time, draw } of cells) {
      const start = performance.now();
      await draw();
      time.milliseconds.push(performance.now() - start);
    }
  }
  device.destroy();
  return cells.map(({ time }) => time);
}
