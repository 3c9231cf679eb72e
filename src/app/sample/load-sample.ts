/** Simulates the sample scan in a worker of its own, which ends when it has answered. */
export function loadSample(): Promise<File> {
  const worker = new Worker(new URL('./sample-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<File>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<File>): void => resolve(data);
    worker.onerror = (): void =>
      reject(new Error('The sample could not be made. Reload the page and try again.'));
  }).finally(() => worker.terminate());
}
