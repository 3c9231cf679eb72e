// A script of its own, so that the other sections neither build nor load PlayCanvas.
import { BUFFERUSAGE_COPY_DST, BUFFERUSAGE_COPY_SRC, StorageBuffer, WebgpuGraphicsDevice } from 'playcanvas';
import { PrefixSumKernel } from 'playcanvas/build/playcanvas/src/scene/graphics/prefix-sum-kernel.js';
import type { ScanBenchmark } from '../../src/core/benchmark.ts';
import { openGpu } from '../../src/gpu/device.ts';
import { GpuGuard } from '../../src/gpu/guard.ts';
import { readWords } from '../../src/gpu/readback.ts';
import { arePrefixSums, benchmarkWords, timeRepeats, timeScans } from '../../src/gpu/scan/timing.ts';

export interface ScanTimes {
  software: boolean;
  rounds: (ScanBenchmark & { peerMs: number })[];
  peerExact: boolean;
}

/** Times the copy, both methods and PlayCanvas's scan by turns. */
export async function timeScanRounds(count: number, runs: number): Promise<ScanTimes> {
  const gpu = await openGpu(navigator.gpu);
  const engine = new WebgpuGraphicsDevice(document.createElement('canvas'), {});
  await engine.initWebGpu(undefined, undefined);
  const guard = new GpuGuard((engine as unknown as { wgpu: GPUDevice }).wgpu);
  const words = benchmarkWords(count);
  const data = new StorageBuffer(engine, 4 * count, BUFFERUSAGE_COPY_SRC | BUFFERUSAGE_COPY_DST);
  const { buffer } = data.impl as { buffer: GPUBuffer };
  data.write(0, words, 0, count);
  const peer = new PrefixSumKernel(engine);
  peer.resize(data, count);
  // It scans in place, so only its first result can be checked. Its time does not depend on the words.
  const submit = (repeats: number): void => {
    for (let i = 0; i < repeats; i++) {
      peer.dispatch(engine);
      engine.submit();
    }
  };
  submit(1);
  const peerExact = arePrefixSums(await readWords(guard, { buffer, first: 0, count }), words);

  const rounds = [];
  for (let run = 0; run < runs; run++) {
    const own = await timeScans(gpu, new AbortController().signal, count);
    rounds.push({ ...own, peerMs: await timeRepeats(guard, buffer, submit) });
  }
  engine.destroy();
  gpu.device.destroy();
  return { software: gpu.software, rounds, peerExact };
}
