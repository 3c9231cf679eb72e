import { IsofrontError } from '../../core/errors.ts';

const FILTERS: GPUErrorFilter[] = ['validation', 'out-of-memory', 'internal'];

/**
 * Runs `work` and rejects if the device objects to it. The solver shares the device and its stack of
 * error scopes, so the scopes close before anything is awaited: they cover only what `work` does at once.
 */
export async function guarded<Result>(
  device: GPUDevice,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  for (const filter of FILTERS) device.pushErrorScope(filter);
  const outcome = (async (): Promise<Result> => work())();
  const scopes = Promise.all(FILTERS.map(() => device.popErrorScope()));
  await Promise.allSettled([outcome, scopes]);
  const errors = (await scopes).filter((error) => error !== null);
  // Running out of memory also makes the later uses of that memory invalid.
  if (errors.some((error) => error instanceof GPUOutOfMemoryError))
    throw new IsofrontError(
      'out-of-memory',
      'The graphics device has no memory left to draw. Close other tabs.',
    );
  if (errors.length > 0)
    throw new IsofrontError('gpu-error', `Drawing failed: ${errors[0].message.trim()} Reload to try again.`);
  return outcome;
}
