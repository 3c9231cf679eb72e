import { prefixScanFor, type DeviceVerdict } from '../core/device/verdict.ts';
import type { Engine } from '../core/solver/engine.ts';
import type { Gpu } from '../gpu/device.ts';
import { preferPrefixScanMethod } from '../gpu/prefix-scan/kernel.ts';
import { scansRight } from '../gpu/prefix-scan/known-sums.ts';
import { createGpuEngine } from '../gpu/solver/engine.ts';
import { solvesRight } from '../jobs/check/known-answers.ts';

/** An engine, with the verdict that it was built by. */
export interface Judged {
  verdict: DeviceVerdict;
  engine: Engine;
}

/** Puts a verdict into effect. */
export function engineBy(gpu: Gpu, verdict: DeviceVerdict): Engine {
  preferPrefixScanMethod(gpu.device, prefixScanFor(verdict), !verdict.avoidsSubgroups);
  return createGpuEngine(gpu);
}

/** Tries each form of the prefix scan in turn, and then the solver and the mesher with the first that is right. */
export async function judgeGpu(gpu: Gpu, coherent: boolean): Promise<Judged> {
  const verdict: DeviceVerdict = {
    coherent,
    scansRight: await scansRight(gpu, 'decoupled', true),
    solvesRight: false,
  };
  let hasScan = prefixScanFor(verdict) === 'decoupled' || (await scansRight(gpu, 'reduce-then-scan', true));
  if (!hasScan) {
    verdict.avoidsSubgroups = true;
    hasScan = await scansRight(gpu, 'reduce-then-scan', false);
  }
  const engine = engineBy(gpu, verdict);
  return { verdict: { ...verdict, solvesRight: hasScan && (await solvesRight(engine)) }, engine };
}
