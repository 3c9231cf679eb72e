/*
 * Firefox looks for finished work every 100 ms (Mozilla bug 1870699), and whenever something is submitted. On a device that is
 * that slow to answer, empty submissions while a readback is awaited bring the answer sooner.
 */
const INTERVAL = 10;

const slowDevices = new WeakSet<GPUDevice>();
const waits = new WeakMap<GPUDevice, { count: number; timer?: ReturnType<typeof setInterval> }>();

export function markSlowToAnswer(device: GPUDevice): void {
  slowDevices.add(device);
}

/** Awaits an answer from a device, nudging it meanwhile. */
export async function nudging<T>(device: GPUDevice, answer: Promise<T>): Promise<T> {
  const waiting = waits.get(device) ?? { count: 0 };
  waits.set(device, waiting);
  if (waiting.count++ === 0) waiting.timer = setInterval(() => device.queue.submit([]), INTERVAL);
  try {
    return await answer;
  } finally {
    if (--waiting.count === 0) clearInterval(waiting.timer);
  }
}

/** The same on a device that is known to be slow. Any other is left alone. */
export function nudgingIfSlow<T>(device: GPUDevice, answer: Promise<T>): Promise<T> {
  return slowDevices.has(device) ? nudging(device, answer) : answer;
}
