import copyCode from '../../../wgsl/prefix-scan/copy.wgsl?raw';
import type { ScanBenchmark } from '../../core/job/benchmark.ts';
import type { Gpu } from '../device.ts';
import { createStorage, uploadStorage } from '../field-buffers.ts';
import { GpuGuard } from '../guard.ts';
import { readWords } from '../readback.ts';
import { createPrefixScanKernel, type ScanMethod } from './kernel.ts';
import { wgslConstants } from '../shader.ts';
import type { ScanBuffers } from './dispatch.ts';

type Dispatch = (pass: GPUComputePassEncoder) => void;

/** A timed batch lasts this long, so that waiting for its end counts for little. */
const BATCH_MS = 250;

/** Seeded words that use all 32 bits. */
export function benchmarkWords(count: number): Uint32Array<ArrayBuffer> {
  const words = new Uint32Array(count);
  for (let i = 0, state = 1; i < count; i++) words[i] = state = (Math.imul(state, 1664525) + 1013904223) | 0;
  return words;
}

/** Whether `sums` is the exclusive prefix sum of `words`. */
export function arePrefixSums(sums: Uint32Array, words: Uint32Array): boolean {
  for (let i = 0, sum = 0; i < words.length; sum = (sum + words[i++]) >>> 0)
    if (sums[i] !== sum) return false;
  return true;
}

/** Milliseconds for each repeat, in the first batch that is long enough. `submit` queues a batch that writes `output`. */
export async function timeRepeats(
  guard: GpuGuard,
  output: GPUBuffer,
  submit: (repeats: number) => void,
): Promise<number> {
  for (let repeats = 1; ;) {
    const start = performance.now();
    submit(repeats);
    await readWords(guard, { buffer: output, first: 0, count: 1 });
    const elapsed = Math.max(1, performance.now() - start);
    if (elapsed >= BATCH_MS) return elapsed / repeats;
    repeats = Math.ceil((1.3 * repeats * BATCH_MS) / elapsed);
  }
}

async function prepareCopy(guard: GpuGuard, { input, output, count }: ScanBuffers): Promise<Dispatch> {
  const { device } = guard;
  const threads = Math.min(256, device.limits.maxComputeInvocationsPerWorkgroup);
  const module = device.createShaderModule({
    label: 'copy',
    code: wgslConstants('u32', { THREADS: threads }) + copyCode,
  });
  const pipeline = await guard.explained(
    device.createComputePipelineAsync({ layout: 'auto', compute: { module } }),
  );
  const entries = [input, output].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const group = guard.run(() => device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  return (pass) => {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(count / 4 / threads);
  };
}

/** Times a copy and both methods on `count` words, a power of two from 2¹⁰ to 2²⁵, and checks the sums. */
export async function timePrefixScans(
  { device, software }: Gpu,
  signal: AbortSignal,
  count: number = software ? 2 ** 22 : 2 ** 24,
): Promise<ScanBenchmark> {
  const guard = new GpuGuard(device);
  const words = benchmarkWords(count);
  const [input, output] = guard.run(() => [
    uploadStorage(device, 'scan input', words),
    createStorage(device, 'scan output', count),
  ]);
  const owned: { destroy(): void }[] = [input, output];
  let exact = true;

  async function time(dispatch: Dispatch): Promise<number> {
    const submit = (repeats: number): void => {
      signal.throwIfAborted();
      guard.compute('scan benchmark', (pass) => {
        for (let i = 0; i < repeats; i++) dispatch(pass);
      });
    };
    // Untimed, since some drivers finish compiling at the first dispatch.
    submit(1);
    await readWords(guard, { buffer: output, first: 0, count: 1 });
    return Number((await timeRepeats(guard, output, submit)).toPrecision(3));
  }

  async function timeMethod(method: ScanMethod): Promise<number> {
    const kernel = await guard.explained(createPrefixScanKernel(device, { software, method }));
    const scan = guard.run(() => kernel.bind({ input, output, count }));
    owned.push(scan);
    guard.submit('clear sums', (encoder) => encoder.clearBuffer(output));
    const milliseconds = await time((pass) => scan.dispatch(pass));
    exact &&= arePrefixSums(await readWords(guard, { buffer: output, first: 0, count }), words);
    return milliseconds;
  }

  try {
    const copyMs = await time(await prepareCopy(guard, { input, output, count }));
    const decoupledMs = await timeMethod('decoupled');
    const reduceThenScanMs = await timeMethod('reduce-then-scan');
    return { words: count, copyMs, decoupledMs, reduceThenScanMs, exact };
  } finally {
    for (const resource of owned) resource.destroy();
  }
}
