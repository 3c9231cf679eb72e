import { GpuGuard } from '../../gpu/guard.ts';

/**
 * Runs `work` and rejects if the device objects to what it does before its first `await`.
 * Each step has a guard of its own, so that one failed frame does not fail the next.
 */
export async function guarded<Result>(
  device: GPUDevice,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const guard = new GpuGuard(device);
  const outcome = guard.run(async (): Promise<Result> => work());
  // The device's own error says more than a rejection that follows from it.
  await outcome.catch(() => undefined);
  await guard.check();
  return outcome;
}
