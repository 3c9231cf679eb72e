import countCode from '../../wgsl/sort/count.wgsl?raw';
import runsCode from '../../wgsl/sort/runs.wgsl?raw';
import scatterCode from '../../wgsl/sort/scatter.wgsl?raw';
import type { Gpu } from './device.ts';
import { createStorage } from './field-buffers.ts';
import type { GpuGuard } from './guard.ts';
import { createPrefixScanKernel } from './prefix-scan/kernel.ts';
import { wgslConstants } from './shader.ts';
import { compileStage, uploadUniform } from './stage.ts';

const DIGIT_BITS = 8;
const DIGITS = 2 ** DIGIT_BITS;
/** Keys that one invocation takes. The counters come to `DIGITS / RUN` words for each key, twice. */
const RUN = 512;
const THREADS = 32;

/** Two storage buffers of at least `count` words that can be copied to, which stay the caller's. */
export interface SortPairs {
  keys: GPUBuffer;
  values: GPUBuffer;
  count: number;
  /** Keys are below 2 to this power, which is at most 32. */
  bits: number;
}

/** Submits a stable sort of pairs by key, in place, with one submission for each digit. */
export type Sort = (guard: GpuGuard, pairs: SortPairs) => void;

/** Compiles a least-significant-digit radix sort: count, scan, scatter. */
export async function createSort({ device, software }: Gpu): Promise<Sort> {
  const common = wgslConstants('u32', { DIGITS, RUN, THREADS }) + runsCode;
  const [counting, scattering, scanKernel] = await Promise.all([
    compileStage(device, 'sort-count', common + countCode),
    compileStage(device, 'sort-scatter', common + scatterCode),
    createPrefixScanKernel(device, { software }),
  ]);

  return (guard, { keys, values, count, bits }) => {
    if (count < 2) return;
    guard.run(() => {
      const runs = Math.ceil(count / RUN);
      const own = {
        params: uploadUniform(device, 'sort params', new ArrayBuffer(16)),
        counts: createStorage(device, 'sort counts', DIGITS * runs),
        places: createStorage(device, 'sort places', DIGITS * runs),
        next_keys: createStorage(device, 'sort keys', count),
        next_values: createStorage(device, 'sort values', count),
      };
      const scan = scanKernel.bind({ input: own.counts, output: own.places, count: DIGITS * runs });
      const [tally, scatter] = [counting, scattering].map((stage) => stage.bind({ ...own, keys, values }));
      for (let shift = 0; shift < bits; shift += DIGIT_BITS) {
        device.queue.writeBuffer(own.params, 0, Uint32Array.of(count, runs, shift));
        guard.submit('sort', (encoder) => {
          encoder.clearBuffer(own.counts);
          const pass = encoder.beginComputePass();
          tally.dispatch(pass, Math.ceil(runs / THREADS));
          scan.dispatch(pass);
          scatter.dispatch(pass, Math.ceil(runs / THREADS));
          pass.end();
          encoder.copyBufferToBuffer(own.next_keys, 0, keys, 0, 4 * count);
          encoder.copyBufferToBuffer(own.next_values, 0, values, 0, 4 * count);
        });
      }
      for (const resource of [scan, ...Object.values(own)]) resource.destroy();
    });
  };
}
