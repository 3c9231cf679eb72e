import { toIsofrontError } from '../../core/errors.ts';
import type { Gpu } from '../device.ts';
import { createStorage, uploadStorage } from '../field-buffers.ts';
import { GpuGuard } from '../guard.ts';
import { readWords } from '../readback.ts';
import { createPrefixScanKernel, type PrefixScanKernel, type ScanMethod } from './kernel.ts';

const MANY_TILES = 24;

async function sumsRight(guard: GpuGuard, kernel: PrefixScanKernel, count: number): Promise<boolean> {
  const words = new Uint32Array(count).map((_, i) => Math.imul(i + 1, 0x9e3779b1));
  const [input, output] = guard.run(() => [
    uploadStorage(guard.device, 'known input', words),
    createStorage(guard.device, 'known sums', count),
  ]);
  const scan = guard.run(() => kernel.bind({ input, output, count }));
  try {
    guard.compute('known scan', (pass) => scan.dispatch(pass));
    const sums = await readWords(guard, { buffer: output, first: 0, count });
    return sums.every((sum, i) => sum === (i === 0 ? 0 : (sums[i - 1] + words[i - 1]) >>> 0));
  } finally {
    for (const each of [input, output, scan]) each.destroy();
  }
}

/**
 * Whether a form of the prefix scan gives the running sums of one tile, which has a pipeline of its own, and of many.
 * One that the device refuses to compile or run does not.
 */
export async function scansRight(
  { device, software }: Gpu,
  method: ScanMethod,
  subgroups: boolean,
): Promise<boolean> {
  const guard = new GpuGuard(device);
  try {
    const kernel = await guard.explained(createPrefixScanKernel(device, { software, method, subgroups }));
    const counts = [kernel.tileWords - 1, MANY_TILES * kernel.tileWords + 1];
    return (await Promise.all(counts.map((count) => sumsRight(guard, kernel, count)))).every(Boolean);
  } catch (error) {
    if (toIsofrontError(error).code === 'gpu-error') return false;
    throw error;
  }
}
