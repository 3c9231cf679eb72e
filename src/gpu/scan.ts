import reduceCode from '../../wgsl/scan-reduce.wgsl?raw';
import tileCode from '../../wgsl/scan-tile.wgsl?raw';
import scanCode from '../../wgsl/scan.wgsl?raw';
import { IsofrontError } from '../core/errors.ts';
import { createStorage } from './field-buffers.ts';
import { wgslConstants } from './shader.ts';

/** How a workgroup covers a tile. */
interface TileShape {
  threads: number;
  /** The most words that one thread scans. */
  run: number;
  /** Threads' totals are summed in groups of this many. */
  rake: number;
}

/** The paper's tile. */
const HARDWARE_TILE: TileShape = { threads: 256, run: 16, rake: 16 };
/**
 * A software adapter pays for every thread at every barrier, so few threads take long runs. No longer than
 * this, because lavapipe silently ends an invocation's loops after 65,535 turns in all, fallbacks included.
 */
const SOFTWARE_TILE: TileShape = { threads: 16, run: 1024, rake: 4 };

/** Failed polls of a tile before its successor reduces it instead. */
const MAX_POLLS = 4;
/** Words before the tiles' states in the shader's `Progress`. */
const PROGRESS_HEADER_WORDS = 2;

export type ScanMethod = 'decoupled' | 'reduce-then-scan';

const preferredMethods = new WeakMap<GPUDevice, ScanMethod>();

/** Sets the method of the kernels that are made for this device from now on and name none. */
export function preferScanMethod(device: GPUDevice, method: ScanMethod): void {
  preferredMethods.set(device, method);
}

export interface ScanKernelOptions {
  /** By default the device's preferred method, or else `decoupled`. */
  method?: ScanMethod;
  /** Whether the adapter is a software one, which decides the tile shape. */
  software: boolean;
  /** Forces the fallback, to check it: one tile in `every` withholds its total, or all that it would post. */
  stall?: { every: number; withhold: 'ready' | 'all' };
}

/** Two different storage buffers of at least `count` words, which stay the caller's. */
export interface ScanBuffers {
  input: GPUBuffer;
  /** Word i becomes the sum, modulo 2³², of the input words before i. Words past `count` are left alone. */
  output: GPUBuffer;
  count: number;
}

/** A scan of fixed buffers. */
export interface BoundScan {
  /** The shader's `Progress`. Word 1 counts the fallbacks so far. */
  readonly progress: GPUBuffer;
  /** Records the scan; any number of times in one pass. Replaces the pass's pipeline and bind group 0. */
  dispatch(pass: GPUComputePassEncoder): void;
  /** Frees the scan's own buffers. Submit the recorded work first. */
  destroy(): void;
}

/** The exclusive prefix sum of u32 words, compiled for one device. */
export interface ScanKernel {
  /** Words in a full tile. An input of no more is scanned in one dispatch, any other in two. */
  readonly tileWords: number;
  bind(buffers: ScanBuffers): BoundScan;
}

interface ScanProgram {
  shape: TileShape;
  layout: GPUBindGroupLayout;
  oneTile: GPUComputePipeline;
  stages: { pipeline: GPUComputePipeline; perTile: boolean }[];
}

function scanShader({ threads, rake }: TileShape, stall: ScanKernelOptions['stall']): string {
  const posts = stall
    ? `tile % ${stall.every}u != 0u || ${stall.withhold === 'ready' ? 'flag == INCLUSIVE' : 'false'}`
    : 'true';
  return (
    wgslConstants('u32', { THREADS: threads, RAKE: rake, MAX_POLLS }) +
    `fn posts(tile: u32, flag: u32) -> bool { return ${posts}; }\n` +
    tileCode +
    scanCode +
    reduceCode
  );
}

function checkBuffers(device: GPUDevice, { input, output, count }: ScanBuffers): void {
  if (input === output) {
    const message = 'A scan cannot run in place, since it may read a tile twice. Give it a separate output.';
    throw new IsofrontError('invalid-argument', message);
  }
  const most = Math.floor(Math.min(input.size, output.size, device.limits.maxStorageBufferBindingSize) / 4);
  if (!Number.isInteger(count) || count < 0 || count > most) {
    const message = `A scan of these buffers needs a whole count from 0 to ${most}, not ${count}.`;
    throw new IsofrontError('invalid-argument', message);
  }
}

function bindScan(device: GPUDevice, program: ScanProgram, buffers: ScanBuffers): BoundScan {
  checkBuffers(device, buffers);
  const { input, output, count } = buffers;
  const { threads, run } = program.shape;
  const tiles = Math.ceil(count / (threads * run));
  // One state at least, because a binding must hold one element of its array.
  const progress = createStorage(device, 'scan progress', PROGRESS_HEADER_WORDS + 2 * Math.max(tiles, 1));
  if (count === 0) return { progress, dispatch: () => undefined, destroy: () => progress.destroy() };

  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const params = device.createBuffer({ label: 'scan params', size: 16, usage });
  // A short input is shared among all the threads.
  device.queue.writeBuffer(
    params,
    0,
    Uint32Array.of(count, tiles, Math.min(run, Math.ceil(count / threads))),
  );
  const resources: GPUBufferBinding[] = [
    { buffer: params },
    { buffer: input, size: count * 4 },
    { buffer: output, size: count * 4 },
    { buffer: progress },
  ];
  const group = device.createBindGroup({
    label: 'scan',
    layout: program.layout,
    entries: resources.map((resource, binding) => ({ binding, resource })),
  });
  const rows = Math.ceil(tiles / device.limits.maxComputeWorkgroupsPerDimension);

  return {
    progress,
    dispatch(pass: GPUComputePassEncoder): void {
      pass.setBindGroup(0, group);
      for (const { pipeline, perTile } of tiles > 1
        ? program.stages
        : [{ pipeline: program.oneTile, perTile: false }]) {
        pass.setPipeline(pipeline);
        if (perTile) pass.dispatchWorkgroups(Math.ceil(tiles / rows), rows);
        else pass.dispatchWorkgroups(1);
      }
    },
    destroy(): void {
      params.destroy();
      progress.destroy();
    },
  };
}

/** Compiles the single-pass Decoupled Fallback scan. It needs no feature and no raised limit. */
export async function createScanKernel(device: GPUDevice, options: ScanKernelOptions): Promise<ScanKernel> {
  const shape = options.software ? SOFTWARE_TILE : HARDWARE_TILE;
  const module = device.createShaderModule({ label: 'scan', code: scanShader(shape, options.stall) });
  const types: GPUBufferBindingType[] = ['uniform', 'read-only-storage', 'storage', 'storage'];
  const layout = device.createBindGroupLayout({
    label: 'scan',
    entries: types.map((type, binding) => ({
      binding,
      visibility: GPUShaderStage.COMPUTE,
      buffer: { type },
    })),
  });
  const pipelineLayout = device.createPipelineLayout({ label: 'scan', bindGroupLayouts: [layout] });
  const method = options.method ?? preferredMethods.get(device) ?? 'decoupled';
  const names =
    method === 'decoupled' ? ['reset', 'scan_tiles'] : ['reduce_tiles', 'scan_totals', 'scan_from_totals'];
  const [oneTile, ...pipelines] = await Promise.all(
    ['scan_one_tile', ...names].map((entryPoint) =>
      device.createComputePipelineAsync({
        label: `scan: ${entryPoint}`,
        layout: pipelineLayout,
        compute: { module, entryPoint },
      }),
    ),
  );
  const stages = pipelines.map((pipeline, i) => ({
    pipeline,
    perTile: !['reset', 'scan_totals'].includes(names[i]),
  }));
  return {
    tileWords: shape.threads * shape.run,
    bind: (buffers) => bindScan(device, { shape, layout, oneTile, stages }, buffers),
  };
}
