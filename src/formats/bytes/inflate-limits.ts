import { IsofrontError } from '../../core/errors.ts';

/** Deflate expands 1,032 times at most, so one step gives less than 17 MB. */
export const STEP_BYTES = 1 << 14;
/** The inflater copies an unfinished header at every step, so input that gives nothing must end. */
export const MAX_IDLE_BYTES = 1 << 20;

/** Output may reach the allowance plus this ratio times the input. Scans shrink about 2 to 10 times. */
const MAX_RATIO = 100;
const ALLOWANCE_BYTES = 32 * 2 ** 20;

/** Refuses a compression bomb, from the bytes that go in and come out. */
export function checkExpansion(format: 'gzip' | 'zip', packed: number, unpacked: number): void {
  if (unpacked <= ALLOWANCE_BYTES + MAX_RATIO * packed) return;
  const message =
    `The ${format} file unpacks to more than 32 MiB plus ${MAX_RATIO} times its size, as a compression bomb does. ` +
    'If you trust it, unpack it and choose the file inside.';
  throw new IsofrontError('input-too-large', message);
}
