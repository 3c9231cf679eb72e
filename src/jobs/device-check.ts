import { prefixScanFor, type DeviceCheckOptions, type DeviceReport } from '../core/device/verdict.ts';
import type { DeviceUnderTest, JobContext } from './context.ts';

const DEFAULT_BUDGET_SECONDS = 20;

/** The share of the progress bar at which the litmus tests end, and the known answers begin. */
const LITMUS_END = 0.95;

/** Tests a GPU's memory model, its scan and its solver. */
export async function runDeviceCheck(
  { budgetSeconds = DEFAULT_BUDGET_SECONDS, seed }: DeviceCheckOptions,
  device: DeviceUnderTest,
  context: Pick<JobContext, 'signal' | 'progress' | 'warn'>,
): Promise<DeviceReport> {
  const onProgress = (fraction: number): void => context.progress('check', LITMUS_END * fraction);
  onProgress(0);
  const litmus = await device.runLitmus({ budgetSeconds, seed, signal: context.signal, onProgress });
  const verdict = await device.judge(litmus.verdict !== 'failed');
  const { scansRight, solvesRight } = verdict;
  const { browser, adapter } = device;
  const scan = prefixScanFor(verdict);
  if (scan !== 'decoupled')
    context.warn('This GPU is not safe with the single-pass scan, so it uses a slower one from now on.');
  if (!solvesRight)
    context.warn(
      'This GPU solved a known field wrongly, so jobs use the CPU from now on unless they ask for WebGPU.',
    );
  return {
    ...litmus,
    verdict: scansRight && solvesRight ? litmus.verdict : 'failed',
    browser,
    adapter,
    knownAnswers: { scan: scansRight, solver: solvesRight },
    scan,
    autoEngine: solvesRight && !adapter.software ? 'webgpu' : 'cpu',
  };
}
