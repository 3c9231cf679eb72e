import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createStorage, uploadStorage } from '../../src/gpu/field-buffers.ts';
import { createScanKernel, type BoundScan, type ScanKernel } from '../../src/gpu/scan.ts';
import { readBuffer, testDevice } from '../support/gpu.ts';

const UNTOUCHED = 0xdeadbeef;

/** Words that use all 32 bits, so that sums wrap and both halves of a tile's state matter. */
function randomWords(count: number, seed = 1) {
  const words = new Uint32Array(count);
  for (let i = 0, state = seed; i < count; i++)
    words[i] = state = (Math.imul(state, 1664525) + 1013904223) | 0;
  return words;
}

function expectPrefixSums(actual: Uint32Array, words: Uint32Array) {
  let sum = 0;
  let right = 0;
  while (right < words.length && actual[right] === sum) sum = (sum + words[right++]) >>> 0;
  expect(right, 'words right before the first wrong one').toBe(words.length);
}

function submit(device: GPUDevice, scans: BoundScan[]) {
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  for (const scan of scans) scan.dispatch(pass);
  pass.end();
  device.queue.submit([encoder.finish()]);
}

/** Checks one scan against the CPU, and returns how often it fell back. */
async function checkScan(device: GPUDevice, kernel: ScanKernel, words: Uint32Array<ArrayBuffer>, spare = 3) {
  const input = uploadStorage(device, 'input', words);
  const output = uploadStorage(device, 'output', new Uint32Array(words.length + spare).fill(UNTOUCHED));
  const scan = kernel.bind({ input, output, count: words.length });
  submit(device, [scan]);
  const [sums, progress] = await Promise.all([readBuffer(device, output), readBuffer(device, scan.progress)]);
  for (const owned of [scan, input, output]) owned.destroy();
  expectPrefixSums(new Uint32Array(sums), words);
  expect([...new Uint32Array(sums, words.length * 4, spare)]).toEqual(Array(spare).fill(UNTOUCHED));
  return new Uint32Array(progress)[1];
}

describe.each([
  { shape: 'hardware', software: false },
  { shape: 'software', software: true },
])('the $shape tile', ({ software }) => {
  test('scans counts on both sides of each boundary', async () => {
    const device = await testDevice();
    const kernel = await createScanKernel(device, { software });
    const edges = [1, 16, 256, kernel.tileWords, 2 * kernel.tileWords];
    const counts = edges.flatMap((edge) => [edge - 1, edge, edge + 1]);
    await Promise.all(counts.map((count) => checkScan(device, kernel, randomWords(count))));
  });

  test('scans any count of any words', async () => {
    const device = await testDevice();
    const kernel = await createScanKernel(device, { software });
    const property = fc.asyncProperty(fc.nat(300_000), fc.integer(), async (count, seed) => {
      await checkScan(device, kernel, randomWords(count, seed));
    });
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });

  test.each([0.1, 5.5])('resets itself between dispatches of one pass, on %d tiles', async (tiles) => {
    const device = await testDevice();
    const kernel = await createScanKernel(device, { software });
    const count = Math.floor(tiles * kernel.tileWords);
    let words = randomWords(count);
    const [a, b] = [uploadStorage(device, 'a', words), createStorage(device, 'b', count)];
    const there = kernel.bind({ input: a, output: b, count });
    const back = kernel.bind({ input: b, output: a, count });
    // Each scan reads the last one's output, so a state left over from an earlier dispatch would be wrong.
    const scans = Array.from({ length: 20 }, (_, i) => (i % 2 === 0 ? there : back));
    submit(device, scans);
    for (let i = 1; i < scans.length; i++) {
      let sum = 0;
      words = words.map((word) => (sum = (sum + word) >>> 0) - word);
    }
    expectPrefixSums(new Uint32Array(await readBuffer(device, a)), words);
  });

  test.each([1, 2, 8])('is exact when 1 tile in %i is late to post', async (every) => {
    const device = await testDevice();
    const kernel = await createScanKernel(device, { software, stall: { every, withhold: 'ready' } });
    await checkScan(device, kernel, randomWords(64 * kernel.tileWords + 5));
  });

  test.each([1, 2, 32])('falls back and is exact when 1 tile in %i never posts', async (every) => {
    const device = await testDevice();
    const kernel = await createScanKernel(device, { software, stall: { every, withhold: 'all' } });
    const fallbacks = await checkScan(device, kernel, randomWords(64 * kernel.tileWords + 5));
    expect(fallbacks).toBeGreaterThanOrEqual(64 / every);
  });

  test('scans the largest binding of the default limits', async () => {
    const device = await testDevice();
    await checkScan(device, await createScanKernel(device, { software }), randomWords(2 ** 25), 0);
  });
});

test('refuses to scan in place or past the end of a buffer', async () => {
  const device = await testDevice();
  const kernel = await createScanKernel(device, { software: true });
  const [input, output] = [createStorage(device, 'input', 8), createStorage(device, 'output', 7)];
  expect(() => kernel.bind({ input, output: input, count: 4 })).toThrow(/in place/);
  for (const count of [8, -1, 1.5, NaN])
    expect(() => kernel.bind({ input, output, count })).toThrow(/0 to 7/);
});
