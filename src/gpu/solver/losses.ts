/*
 * A watchdog takes the device away, and with it the engine that knew its speed. So losses are counted here,
 * for as long as the thread lives, and solves on the next device start with shorter chunks.
 */
let losses = 0;
const watched = new WeakMap<GPUDevice, { chunks: number }>();

/** The devices that this thread has lost. */
export function lossCount(): number {
  return losses;
}

/** Counts the loss of a device, unless it is destroyed with no chunk in flight. */
export function watchForLoss(device: GPUDevice): { chunks: number } {
  const known = watched.get(device);
  if (known) return known;
  const inFlight = { chunks: 0 };
  watched.set(device, inFlight);
  void device.lost.then(({ reason }) => {
    if (reason !== 'destroyed' || inFlight.chunks > 0) losses++;
  });
  return inFlight;
}

/** Notes that a chunk is in flight, until the result is first called. */
export function markBusy(device: GPUDevice): () => void {
  const inFlight = watchForLoss(device);
  let isBack = false;
  inFlight.chunks++;
  return () => {
    if (!isBack) inFlight.chunks--;
    isBack = true;
  };
}
