import { toIsofrontError } from '../core/errors.ts';
import type { Engine } from '../core/solver/engine.ts';
import { WrongResult } from './check/wrong-result.ts';

/**
 * What `auto` says as it hands a job that failed on the GPU to the CPU. Nothing if the CPU would do no better.
 * @param gpu Absent if the failure came before there was an engine.
 */
export function fallbackWarning(thrown: unknown, gpu: Engine | undefined, cpu: Engine): string | undefined {
  if (thrown instanceof WrongResult) return thrown.warning;
  const { code, message } = toIsofrontError(thrown);
  if (code === 'out-of-memory') return 'The GPU ran out of memory, so the job went on with the CPU.';
  if (code === 'gpu-error') return `WebGPU failed, so the job went on with the CPU. ${message}`;
  if (code === 'device-lost') return 'The GPU was lost, so the job went on with the CPU.';
  if (code === 'grid-too-large' && gpu && gpu.maxBricks < cpu.maxBricks)
    return 'The grid is too large for the GPU, so the job was handed to the CPU.';
  return undefined;
}
