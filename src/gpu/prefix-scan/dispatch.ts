import { IsofrontError } from '../../core/errors.ts';
import type { PrefixScanProgram } from './program.ts';

/** Two different buffers with `STORAGE` usage, which stay the caller's. */
export interface ScanBuffers {
  input: GPUBuffer;
  /** Words past `count` are left alone. */
  output: GPUBuffer;
  /** How many 32-bit words to scan, from the start of both buffers. */
  count: number;
}

/** Words before the tiles' states in the shader's `Progress`. */
const PROGRESS_HEADER_WORDS = 2;

/** The most words that a scan takes on this device. Drivers count a binding's bytes in 32 bits. */
export function maxScanCount({ limits }: GPUDevice): number {
  return Math.floor(Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, 2 ** 32 - 1) / 4);
}

/** Throws `invalid-argument` unless these can be scanned. */
export function checkBuffers(device: GPUDevice, { input, output, count }: ScanBuffers): void {
  for (const [name, buffer] of Object.entries({ input, output })) {
    if (!(buffer?.usage & GPUBufferUsage.STORAGE)) {
      const message = `A scan's ${name} must be a GPUBuffer with GPUBufferUsage.STORAGE.`;
      throw new IsofrontError('invalid-argument', message);
    }
  }
  if (input === output) {
    const message = 'A scan cannot run in place, since it may read a tile twice. Give it a separate output.';
    throw new IsofrontError('invalid-argument', message);
  }
  const most = Math.floor(Math.min(input.size / 4, output.size / 4, maxScanCount(device)));
  if (!Number.isInteger(count) || count < 0 || count > most) {
    const message = `A scan of these buffers on this device needs a whole count from 0 to ${most}, not ${String(count)}.`;
    throw new IsofrontError('invalid-argument', message);
  }
}

/** The shader's `Progress`, for up to `count` words. Each scan prepares it anew, so scans can share one. */
export function createProgress({ device, tileWords }: PrefixScanProgram, count: number): GPUBuffer {
  return device.createBuffer({
    label: 'scan progress',
    size: 4 * (PROGRESS_HEADER_WORDS + 2 * Math.ceil(count / tileWords)),
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC,
  });
}

/** Returns the function that records a scan of checked buffers. It allocates and writes no buffer. */
export function prepareDispatch(
  { device, tileWords, oneTile, manyTiles }: PrefixScanProgram,
  { input, output, count }: ScanBuffers,
  progress: GPUBuffer,
): (pass: GPUComputePassEncoder) => void {
  if (count === 0) return () => undefined;
  const tiles = Math.ceil(count / tileWords);
  const fullBytes = 4 * (tiles - 1) * tileWords;
  const both = (offset: number, size: number): GPUBufferBinding[] =>
    [input, output].map((buffer) => ({ buffer, offset, size }));
  const resources = both(fullBytes, 4 * count - fullBytes);
  if (tiles > 1) resources.push(...both(0, fullBytes), { buffer: progress });
  const group = device.createBindGroup({
    label: 'scan',
    layout: (tiles > 1 ? manyTiles : oneTile).layout,
    entries: resources.map((resource, binding) => ({ binding, resource })),
  });
  const stages = tiles > 1 ? manyTiles.stages : [{ pipeline: oneTile.pipeline, perTile: false }];
  const rows = Math.ceil(tiles / device.limits.maxComputeWorkgroupsPerDimension);

  return (pass) => {
    pass.setBindGroup(0, group);
    for (const { pipeline, perTile } of stages) {
      pass.setPipeline(pipeline);
      if (perTile) pass.dispatchWorkgroups(Math.ceil(tiles / rows), rows);
      else pass.dispatchWorkgroups(1);
    }
  };
}
