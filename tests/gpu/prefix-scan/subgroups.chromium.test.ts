import { expect, onTestFinished, test } from 'vitest';
import { openGpu } from '../../../src/gpu/device.ts';
import { createPrefixScanKernel } from '../../../src/gpu/prefix-scan/kernel.ts';
import { AFFINE, checkScan } from '../../support/prefix-scans.ts';

test.each(['decoupled', 'reduce-then-scan'] as const)(
  "%s keeps operand order with the adapter's own subgroups",
  async (method) => {
    const { device } = await openGpu(navigator.gpu);
    onTestFinished(() => device.destroy());
    expect(device.features.has('subgroups')).toBe(true);
    const stall = { every: 3, withhold: 'all' } as const;
    const kernel = await createPrefixScanKernel(device, {
      software: false,
      method,
      monoid: AFFINE.monoid,
      stall,
    });
    await Promise.all(
      [1, 777, 9 * kernel.tileWords + 5].map((count) => checkScan(device, kernel, count, AFFINE)),
    );
  },
);
