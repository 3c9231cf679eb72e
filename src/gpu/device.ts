import { IsofrontError, messageOf } from '../core/errors.ts';

/** An open device, and what its adapter is like. */
export interface Gpu {
  device: GPUDevice;
  /** True when the adapter runs on the CPU. */
  software: boolean;
}

const OPTIONAL_FEATURES: GPUFeatureName[] = ['subgroups'];

const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|basic render/i;

/** Not every browser sets `isFallbackAdapter` on a software adapter that it picked unasked. */
export function isSoftware({ info }: GPUAdapter): boolean {
  return (
    info.isFallbackAdapter || SOFTWARE_NAMES.test(`${info.architecture} ${info.device} ${info.description}`)
  );
}

/** The browser's best adapter, if it has any. */
export async function findAdapter(api: GPU | undefined): Promise<GPUAdapter | undefined> {
  const adapter = await api?.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
  // Before version 127, Chrome has no `info` to tell hardware from software by.
  return adapter?.info ? adapter : undefined;
}

/** Opens a device with the largest buffers that the adapter offers, and subgroups if it has them. */
export async function openGpu(api: GPU | undefined): Promise<Gpu> {
  const advice =
    'Use a current Chrome, Edge, Safari or Firefox with hardware acceleration, on https or localhost.';
  const adapter = await findAdapter(api);
  if (!adapter) throw new IsofrontError('webgpu-unavailable', `There is no WebGPU adapter here. ${advice}`);
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  try {
    const requiredLimits = { maxBufferSize, maxStorageBufferBindingSize };
    const requiredFeatures = OPTIONAL_FEATURES.filter((feature) => adapter.features.has(feature));
    const device = await adapter.requestDevice({ label: 'isofront', requiredLimits, requiredFeatures });
    return { device, software: isSoftware(adapter) };
  } catch (cause) {
    const message = `The WebGPU adapter gave no device (${messageOf(cause)}). ${advice}`;
    throw new IsofrontError('webgpu-unavailable', message, { cause });
  }
}

/** The largest storage buffer to use, in bytes. The cap keeps every index within 31 bits. */
export function maxStorageBytes({ limits }: GPUDevice): number {
  return Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, 2 ** 31);
}
