// A script of its own, so that the other sections neither build nor load PlayCanvas.
import { BUFFERUSAGE_COPY_DST, BUFFERUSAGE_COPY_SRC, StorageBuffer, WebgpuGraphicsDevice } from 'playcanvas';
import { PrefixSumKernel } from 'playcanvas/build/playcanvas/src/scene/graphics/prefix-sum-kernel.js';
import type { ScanBenchmark } from '../../src/core/job/benchmark.ts';
import { openGpu } from '../../src/gpu/device.ts';
import { GpuGuard } from '../../src/gpu/guard.ts';
import { readWords } from '../../src/gpu/readback.ts';
import {
  arePrefixSums,
  benchmarkWords,
  timeRepeats,
  timePrefixScans,
} from '../../src/gpu/prefix-scan/timing.ts';

export interface ScanTimes {
  software: boolean;
  rounds: ScanBenchmark[];
}

export interface PeerTime {
  milliseconds: number;
  exact: boolean;
}

/** Enough words to need both of the peer's shaders. */
const WARM_UP_WORDS = 4096;

/** Times PlayCanvas's scan, through its own engine. */
export async function timePeer(count: number): Promise<PeerTime> {
  const engine = new WebgpuGraphicsDevice(document.createElement('canvas'), {});
  await engine.initWebGpu(undefined, undefined);
  const guard = new GpuGuard((engine as unknown as { wgpu: GPUDevice }).wgpu);
  const data = new StorageBuffer(engine, 4 * count, BUFFERUSAGE_COPY_SRC | BUFFERUSAGE_COPY_DST);
  const { buffer } = data.impl as { buffer: GPUBuffer };
  const kernel = new PrefixSumKernel(engine);
  let scans = 0;
  const submit = (repeats: number): void => {
    for (let i = 0; i < repeats; i++, scans++) {
      kernel.dispatch(engine);
      engine.submit();
    }
  };
  const words = benchmarkWords(count);
  const fill = async (): Promise<void> => {
    data.write(0, words, 0, count);
    await readWords(guard, { buffer, first: 0, count: 1 });
    scans = 0;
  };

  kernel.resize(data, WARM_UP_WORDS);
  submit(1);
  kernel.resize(data, count);
  await fill();
  const milliseconds = await timeRepeats(guard, buffer, submit);
  // It scans in place, so only a first result can be checked. On a software adapter that is the timed one.
  if (scans > 1) {
    await fill();
    submit(1);
  }
  const exact = arePrefixSums(await readWords(guard, { buffer, first: 0, count }), words);
  engine.destroy();
  return { milliseconds, exact };
}

/** Times the copy and both methods by turns. */
export async function timeScanRounds(count: number, runs: number): Promise<ScanTimes> {
  const gpu = await openGpu(navigator.gpu);
  const rounds = [];
  for (let run = 0; run < runs; run++)
    rounds.push(await timePrefixScans(gpu, new AbortController().signal, count));
  gpu.device.destroy();
  return { software: gpu.software, rounds };
}
