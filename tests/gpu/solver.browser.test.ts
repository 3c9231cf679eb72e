import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { memoized } from '../../src/core/memoized.ts';
import { createGpuEngine } from '../../src/gpu/solver/engine.ts';
import type { KernelShape } from '../../src/gpu/solver/tuning.ts';
import { bumpyShell, scattered } from '../support/clouds.ts';
import { engineSuite } from '../support/engine-suite.ts';
import { testDevice } from '../support/gpu.ts';
import { differingBits, godunovOracle, relativeError } from '../support/oracles.ts';
import { solve } from '../support/solve.ts';
import { travelSuite } from '../support/travel-suite.ts';

// Short chunks, so that even these small solves can be stopped half way.
for (const shape of ['invocation', 'workgroup'] satisfies KernelShape[]) {
  const engineOn = memoized(async (device: GPUDevice) =>
    createGpuEngine({ device, software: true }, { shape, chunkBudget: 16, chunkIterations: 1 }),
  );
  engineSuite(`WebGPU, one ${shape} a brick`, async () => engineOn(await testDevice()));
  const timesOn = memoized(async (device: GPUDevice) =>
    createGpuEngine({ device, software: true }, { shape, chunkIterations: 4 }),
  );
  travelSuite(`WebGPU, one ${shape} a brick`, async () => timesOn(await testDevice()), 24);
}

describe('chunks', () => {
  it.each(['nearest-point', 'godunov'] as const)('of any size give the same bits, by %s', async (update) => {
    const gpu = { device: await testDevice(), software: true };
    const results = [];
    for (const tuning of [{}, { chunkIterations: 1 }, { chunkIterations: 5, chunkBudget: 40 }]) {
      results.push(await solve(createGpuEngine(gpu, tuning), bumpyShell(300), { resolution: 60, update }));
    }
    for (const { values, status } of results.slice(1)) {
      expect(differingBits(values, results[0].values)).toBe(0);
      expect(status).toEqual(results[0].status);
    }
  });

  it('relax no more bricks than their budget and one list, and still solve the field', async () => {
    const engine = createGpuEngine(
      { device: await testDevice(), software: true },
      { listCapacity: 6, chunkBudget: 10 },
    );
    const cloud = bumpyShell(300);
    const visits = [0];
    const seed = engine.seed.bind(engine);
    engine.seed = async (...args) => {
      const started = await seed(...args);
      const run = started.run.bind(started);
      started.run = (signal) => run(signal, (status) => visits.push(status.visits));
      return started;
    };
    const { grid, values } = await solve(engine, cloud, { resolution: 36, update: 'godunov' });
    const perChunk = visits.slice(1).map((total, chunk) => total - visits[chunk]);
    expect(perChunk.length).toBeGreaterThan(5);
    expect(Math.max(...perChunk)).toBeLessThan(10 + 6);
    expect(relativeError(values, godunovOracle(grid, cloud.positions))).toBeLessThanOrEqual(1e-4);
  });

  it('stay queued while every readback takes 100 ms longer', async () => {
    const mapAsync = GPUBuffer.prototype.mapAsync;
    let [sent, back] = [0, 0];
    const queuedBehind: number[] = [];
    const spy = vi.spyOn(GPUBuffer.prototype, 'mapAsync').mockImplementation(async function (
      this: GPUBuffer,
      ...args
    ) {
      const isChunk = this.label === 'status';
      sent += Number(isChunk);
      await mapAsync.apply(this, args);
      await new Promise((resolve) => setTimeout(resolve, 100));
      if (isChunk) queuedBehind.push(sent - ++back);
      return undefined;
    });
    onTestFinished(() => spy.mockRestore());

    const engine = createGpuEngine(
      { device: await testDevice(), software: true },
      { chunkIterations: 1, window: 1 },
    );
    const { status } = await solve(engine, scattered(2, [1, 1, 1]), { resolution: 96, update: 'godunov' });
    // One chunk for each iteration, before the remedy phase lets the queue run dry.
    const whileSolving = queuedBehind.slice(0, status.iterations);
    expect(whileSolving.length).toBeGreaterThan(30);
    expect(Math.min(...whileSolving)).toBeGreaterThanOrEqual(4);
  });
});
