import { onTestFinished } from 'vitest';

const ERROR_FILTERS: GPUErrorFilter[] = ['validation', 'out-of-memory', 'internal'];

let adapterDevice: Promise<GPUDevice> | undefined;

async function requestDevice(): Promise<GPUDevice> {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error('This browser has no WebGPU adapter. Run "npm test" to install its driver.');
  return adapter.requestDevice({ label: 'test device' });
}

/**
 * A real device with default limits. Call it in each test, or in `beforeEach`: any GPU error that the code
 * under test does not capture then fails that test. A file's tests share the device, so do not destroy it.
 */
export async function testDevice(): Promise<GPUDevice> {
  const device = await (adapterDevice ??= requestDevice());
  // Scopes, because an `uncapturederror` event may arrive after the test has ended.
  for (const filter of ERROR_FILTERS) device.pushErrorScope(filter);
  onTestFinished(async () => {
    const errors = await Promise.all(ERROR_FILTERS.map(() => device.popErrorScope()));
    const messages = errors.flatMap((error) => error?.message ?? []);
    if (messages.length > 0) throw new Error(`GPU error: ${messages.join('\n')}`);
  });
  return device;
}

/** The first `bytes` of a buffer with COPY_SRC usage, once all submitted work is done. */
export async function readBuffer(
  device: GPUDevice,
  buffer: GPUBuffer,
  bytes: number = buffer.size,
): Promise<ArrayBuffer> {
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const staging = device.createBuffer({ label: 'test readback', size: bytes, usage });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, bytes);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  const copy = staging.getMappedRange().slice(0);
  staging.destroy();
  return copy;
}
