import { checkBuffers, createProgress, prepareDispatch, type ScanBuffers } from './dispatch.ts';
import { compilePrefixScan, type PrefixScanKernelOptions, type ScanMethod } from './program.ts';

export type { ScanMethod };

/** A scan of fixed buffers. */
export interface BoundPrefixScan {
  /** The shader's `Progress`. Word 1 counts the fallbacks so far. */
  readonly progress: GPUBuffer;
  /** Records the scan; any number of times in one pass. Replaces the pass's pipeline and bind group 0. */
  dispatch(pass: GPUComputePassEncoder): void;
  /** Frees the scan's own buffer. Submit the recorded work first. */
  destroy(): void;
}

/** A scan compiled for one device: by default the exclusive prefix sum of u32 words. */
export interface PrefixScanKernel {
  /** Words in a full tile. An input of no more is scanned in one dispatch, whatever the method. */
  readonly tileWords: number;
  bind(buffers: ScanBuffers): BoundPrefixScan;
}

const preferences = new WeakMap<GPUDevice, { method: ScanMethod; subgroups: boolean }>();

/** Sets the method, and whether subgroups may be used, for the kernels that are made for this device from now on and do not say. */
export function preferPrefixScanMethod(
  device: GPUDevice,
  method: ScanMethod,
  subgroups: boolean = true,
): void {
  preferences.set(device, { method, subgroups });
}

/** Compiles the scan for use within the caller's own compute passes. */
export async function createPrefixScanKernel(
  device: GPUDevice,
  options: PrefixScanKernelOptions,
): Promise<PrefixScanKernel> {
  const program = await compilePrefixScan(device, {
    ...options,
    method: options.method ?? preferences.get(device)?.method,
    subgroups: options.subgroups ?? preferences.get(device)?.subgroups,
  });
  return {
    tileWords: program.tileWords,
    bind(buffers: ScanBuffers): BoundPrefixScan {
      checkBuffers(device, buffers);
      const progress = createProgress(program, buffers.count);
      return {
        progress,
        dispatch: prepareDispatch(program, buffers, progress),
        destroy: () => progress.destroy(),
      };
    },
  };
}
