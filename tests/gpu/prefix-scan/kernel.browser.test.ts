import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createStorage, uploadStorage } from '../../../src/gpu/field-buffers.ts';
import { createPrefixScanKernel, preferPrefixScanMethod } from '../../../src/gpu/prefix-scan/kernel.ts';
import { readBuffer, testDevice } from '../../support/gpu.ts';
import { AFFINE, checkScan, exclusiveScan, expectWords, submitScans } from '../../support/prefix-scans.ts';

// Every test here uses an operator that is not commutative, so operands out of order fail it.
const { monoid } = AFFINE;
const TINY_TILE = { threads: 16, run: 4, rake: 4 };

describe.each(['decoupled', 'reduce-then-scan'] as const)('%s', (method) => {
  test.each([
    { tile: 'hardware', software: false },
    { tile: 'software', software: true },
  ])('keeps operand order on the $tile tile, for any count', async ({ software }) => {
    const device = await testDevice();
    const kernel = await createPrefixScanKernel(device, { software, method, monoid });
    const edges = [1, 16, 256, kernel.tileWords, 2 * kernel.tileWords];
    const counts = [
      ...edges.flatMap((edge) => [edge - 1, edge, edge + 1]),
      ...fc.sample(fc.integer({ min: 1, max: 20 * kernel.tileWords }), { seed: 1, numRuns: 6 }),
    ];
    await Promise.all(counts.map((count, seed) => checkScan(device, kernel, count, AFFINE, seed)));
  });

  test('scans more tiles than one dimension of a dispatch holds, and starts afresh each time', async () => {
    const device = await testDevice();
    const kernel = await createPrefixScanKernel(device, { software: true, method, monoid, shape: TINY_TILE });
    // An odd number of tiles, which leaves the second row a workgroup to spare.
    await checkScan(
      device,
      kernel,
      (device.limits.maxComputeWorkgroupsPerDimension + 1) * kernel.tileWords + 5,
      AFFINE,
    );

    const count = 5.5 * kernel.tileWords;
    let words = AFFINE.words(count);
    const [a, b] = [uploadStorage(device, 'a', words), createStorage(device, 'b', count)];
    const [there, back] = [
      kernel.bind({ input: a, output: b, count }),
      kernel.bind({ input: b, output: a, count }),
    ];
    // Each scan reads the last one's output, so a state left over from an earlier dispatch would be wrong.
    submitScans(device, [there, back, there, back]);
    for (let i = 0; i < 4; i++) words = exclusiveScan(words, AFFINE);
    expectWords(new Uint32Array(await readBuffer(device, a)), words);
  });
});

describe('the fallback', () => {
  test.each([
    { every: 512, tiles: 2048, software: true, shape: TINY_TILE },
    { every: 32, tiles: 2048, software: true, shape: TINY_TILE },
    { every: 1, tiles: 64, software: true },
    { every: 2, tiles: 32, software: true },
    { every: 2, tiles: 16, software: false },
  ])(
    'runs and is exact when 1 tile in $every of $tiles never posts',
    async ({ every, tiles, ...options }) => {
      const device = await testDevice();
      const kernel = await createPrefixScanKernel(device, {
        ...options,
        monoid,
        stall: { every, withhold: 'all' },
      });
      expect(await checkScan(device, kernel, tiles * kernel.tileWords + 5, AFFINE)).toBeGreaterThanOrEqual(
        tiles / every,
      );
    },
  );

  // Whether a successor arrives before the late post is up to the scheduler, so no count is expected.
  test.each([512, 8, 2])('is exact when 1 tile in %i is late to post', async (every) => {
    const device = await testDevice();
    const stall = { every, withhold: 'ready' } as const;
    const kernel = await createPrefixScanKernel(device, { software: true, monoid, shape: TINY_TILE, stall });
    await checkScan(device, kernel, 2048 * kernel.tileWords + 5, AFFINE);
  });
});

test("follows the device's preferred method, unless a kernel names its own", async () => {
  const device = await testDevice();
  const options = { software: true, shape: TINY_TILE, stall: { every: 1, withhold: 'all' } } as const;
  preferPrefixScanMethod(device, 'reduce-then-scan');
  const kernels = [
    createPrefixScanKernel(device, options),
    createPrefixScanKernel(device, { ...options, method: 'decoupled' }),
  ];
  preferPrefixScanMethod(device, 'decoupled');
  const [preferred, named] = await Promise.all(
    kernels.map(async (kernel) => checkScan(device, await kernel, 1000)),
  );
  expect(preferred).toBe(0);
  expect(named).toBeGreaterThan(0);
});
