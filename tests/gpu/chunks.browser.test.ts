import { expect, it, onTestFinished, vi } from 'vitest';
import { openGpu } from '../../src/gpu/device.ts';
import { createGpuEngine } from '../../src/gpu/solver/engine.ts';
import { lossCount } from '../../src/gpu/solver/losses.ts';
import { scattered } from '../support/clouds.ts';
import { testDevice } from '../support/gpu.ts';
import { differingBits } from '../support/oracles.ts';
import { solve } from '../support/solve.ts';

/** The kernel's shape does not touch the count, and this one is quick on a software adapter. */
const SHAPE = { shape: 'invocation' } as const;

/** Counts dispatches by their pipeline's label, until the test ends. */
function countDispatches(onDispatch: (label: string) => void = () => undefined): Record<string, number> {
  const counts: Record<string, number> = {};
  const { setPipeline } = GPUComputePassEncoder.prototype;
  const spy = vi.spyOn(GPUComputePassEncoder.prototype, 'setPipeline').mockImplementation(function (
    this: GPUComputePassEncoder,
    pipeline,
  ) {
    counts[pipeline.label] = (counts[pipeline.label] ?? 0) + 1;
    onDispatch(pipeline.label);
    return setPipeline.call(this, pipeline);
  });
  onTestFinished(() => spy.mockRestore());
  return counts;
}

it.each([
  { resolution: 24, update: 'godunov' },
  { resolution: 96, update: 'nearest-point' },
  { resolution: 96, update: 'godunov', band: 0.2 },
] as const)(
  'with the hardware tuning, records few idle iterations and one remedy pass: %o',
  async (options) => {
    const engine = createGpuEngine({ device: await testDevice(), software: false }, SHAPE);
    const counts = countDispatches();
    const { status } = await solve(engine, scattered(3, [1, 1, 1]), options);
    expect(counts.plan).toBeGreaterThanOrEqual(status.iterations);
    expect(counts.plan).toBeLessThanOrEqual(1.5 * status.iterations);
    expect(counts.remedy).toBe(1);
  },
);

// Last, since a loss is remembered.
it.each(['invocation', 'workgroup'] as const)(
  'after a loss, slices iterations for the same bits, one %s a brick',
  async (shape) => {
    const cloud = scattered(20, [1, 1, 1]);
    const options = { resolution: 28, update: 'godunov' } as const;
    const device = await testDevice();
    const whole = await solve(createGpuEngine({ device, software: true }, { shape }), cloud, options);

    const doomed = await openGpu(navigator.gpu);
    const losses = lossCount();
    let isDoomed = true;
    const counts = countDispatches((label) => {
      if (isDoomed && label === 'relax') queueMicrotask(() => doomed.device.destroy());
    });
    await expect(solve(createGpuEngine(doomed, { shape }), cloud, options)).rejects.toMatchObject({
      code: 'device-lost',
    });
    isDoomed = false;
    expect(lossCount()).toBe(losses + 1);

    const sliced = await solve(
      createGpuEngine({ device, software: true }, { shape, chunkBudget: 8 }),
      cloud,
      options,
    );
    expect(counts.nextSlice).toBeGreaterThan(0);
    expect(differingBits(sliced.values, whole.values)).toBe(0);
    expect(sliced.status).toEqual(whole.status);
  },
);
