/*
 * Firefox looks for finished work every 100 ms, and whenever something is submitted. On a device that is
 * that slow to answer, empty submissions while a readback is awaited bring the answer sooner.
 */
const INTERVAL = 10;

const slowDevices = new WeakMap<GPUDevice, { waiting: number; timer?: ReturnType<typeof setInterval> }>();

export function markSlowToAnswer(device: GPUDevice): void {
  if (!slowDevices.has(device)) slowDevices.set(device, { waiting: 0 });
}

/** Awaits a readback. */
export async function nudging<T>(device: GPUDevice, readback: Promise<T>): Promise<T> {
  const slow = slowDevices.get(device);
  if (!slow) return readback;
  if (slow.waiting++ === 0) slow.timer = setInterval(() => device.queue.submit([]), INTERVAL);
  try {
    return await readback;
  } finally {
    if (--slow.waiting === 0) clearInterval(slow.timer);
  }
}
