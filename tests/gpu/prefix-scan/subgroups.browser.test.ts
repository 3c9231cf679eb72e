import { describe, expect, test } from 'vitest';
import { createPrefixScanKernel, type PrefixScanKernel } from '../../../src/gpu/prefix-scan/kernel.ts';
import { testDevice } from '../../support/gpu.ts';
import { AFFINE, checkScan } from '../../support/prefix-scans.ts';
import lanes from './emulated-lanes.wgsl?raw';

const SUBGROUPS = ['4', '8', '16', '32', '64', '128', '32, half full', '128, half full'];

describe.each(['decoupled', 'reduce-then-scan'] as const)('%s, on scattered lanes', (method) => {
  let compiled: Promise<PrefixScanKernel> | undefined;

  test.each(SUBGROUPS)('keeps operand order with emulated subgroups of %s', async (name) => {
    const device = await testDevice();
    const stall = { every: 2, withhold: 'all' } as const;
    const kernel = await (compiled ??= createPrefixScanKernel(device, {
      software: false,
      method,
      monoid: AFFINE.monoid,
      lanes,
      stall,
    }));
    const last = 1000 + SUBGROUPS.indexOf(name);
    const [fallbacks] = await Promise.all(
      [3 * kernel.tileWords + last, last].map((count) => checkScan(device, kernel, count, AFFINE)),
    );
    expect(fallbacks >= 2).toBe(method === 'decoupled');
  });
});
