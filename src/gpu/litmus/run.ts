import type { LitmusReport } from '../../core/device-check.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { Gpu } from '../device.ts';

/** How long to test, and whom to tell. */
export interface LitmusOptions {
  budgetSeconds: number;
  seed?: number;
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Refuses: this build has no memory-model tests. */
export async function runLitmus(_gpu: Gpu, _options: LitmusOptions): Promise<LitmusReport> {
  throw new IsofrontError('internal', 'This build has no memory-model tests.');
}
