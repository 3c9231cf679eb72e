import { expect, test } from 'vitest';

/** From `lazFile`, which needs Node: the points (1, -2, 3), (400, 500, -600) and (7, 8, 9) in one chunk. */
const LAZ = [
  'TEFTRgAAAAAAAAAAAAAAAAAAAAAAAAAAAQIAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA',
  'AAAAAAAAAAAAAAAAAAAAAAAAAOMAQQEAAAEAAACAFAADAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAADwPwAAAAAAAPA/AAAA',
  'AAAA8D8AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA',
  'AAAAAGxhc3ppcCBlbmNvZGVkAAC8VigAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAACAAAAAAAAAAAAAAAEAAAAAAAA',
  'AAAAAAAAAAAAAAAAAAEABgAUAAIAbQEAAAAAAAABAAAA/v///wMAAAAAAAAAAAAAAAEvPeRvav4ge4iHcTO9AAAAAAAAAQAAADLH',
  'ursA',
].join('');

test('LAZ decodes in a module worker', async () => {
  const worker = new Worker(new URL('./laz-worker.ts', import.meta.url), { type: 'module' });
  const reply = new Promise<unknown>((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
  });
  worker.postMessage(new Blob([Uint8Array.from(atob(LAZ), (letter) => letter.charCodeAt(0))]));
  expect(await reply.finally(() => worker.terminate())).toMatchObject({
    format: 'laz',
    points: 3,
    min: [1, -2, -600],
    max: [400, 500, 9],
  });
});
