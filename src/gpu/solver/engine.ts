import { BRICK_NODES, PAGE_BRICKS } from '../../core/grid/bricks.ts';
import type { StartingPoint, Engine, SiteStream } from '../../core/solver/engine.ts';
import { type FieldUpdate } from '../../core/field/field.ts';
import { memoized } from '../../core/memoized.ts';
import type { MeshTopology } from '../../core/mesh/tiles.ts';
import type { Problem } from '../../core/solver/problem.ts';
import { initialSchedule } from '../../core/solver/schedule.ts';
import { maxStorageBytes, type Gpu } from '../device.ts';
import { createStorage } from '../field-buffers.ts';
import { GpuGuard } from '../guard.ts';
import { GpuMesher } from '../mesh/mesher.ts';
import { compileMesh } from '../mesh/program.ts';
import { markSlowToAnswer } from '../nudge.ts';
import { readWords } from '../readback.ts';
import { createPrefixScanKernel } from '../prefix-scan/kernel.ts';
import { watchForLoss } from './losses.ts';
import { compileIteration, compileSeeding } from './programs.ts';
import { Seeder } from './seed.ts';
import { GpuSolve, type SolveKit } from './solve.ts';
import { SolverBuffers } from './solver-buffers.ts';
import { tuningFor, type Tuning } from './tuning.ts';

interface GpuEngine extends Engine {
  seed(problem: Problem, sites: SiteStream, signal: AbortSignal): Promise<GpuSolve>;
  restore(problem: Problem, from: StartingPoint, signal: AbortSignal): Promise<GpuSolve>;
}

/** Milliseconds. */
const SLOW_READBACK = 50;

/** Times a readback with nothing before it: about 1 ms in Chromium, and 100 ms in Firefox. */
async function measureLatency(device: GPUDevice): Promise<number> {
  const guard = new GpuGuard(device);
  const buffer = guard.run(() => createStorage(device, 'latency probe', 1));
  const start = performance.now();
  await readWords(guard, { buffer, first: 0, count: 1 }).finally(() => buffer.destroy());
  return performance.now() - start;
}

/** The WebGPU engine. It compiles each shader when first needed. */
export function createGpuEngine({ device, software }: Gpu, overrides: Partial<Tuning> = {}): GpuEngine {
  const tuning = { ...tuningFor(software), ...overrides };
  watchForLoss(device);
  const latency = memoized(async () => {
    // The first readback also pays for waking the device.
    const least = Math.min(await measureLatency(device), await measureLatency(device));
    if (least > SLOW_READBACK) markSlowToAnswer(device);
    return least;
  });
  const scan = memoized(() => createPrefixScanKernel(device, { software }));
  const seeding = memoized(() => compileSeeding(device));
  const meshing = memoized(() => compileMesh(device));
  const iteration = memoized((update: FieldUpdate) => compileIteration(device, update, tuning.shape));

  async function start(
    problem: Problem,
    signal: AbortSignal,
    allocate: (guard: GpuGuard) => SolverBuffers,
    fill: (guard: GpuGuard, buffers: SolverBuffers, kit: SolveKit) => Promise<void>,
  ): Promise<GpuSolve> {
    const guard = new GpuGuard(device);
    const idleLatency = await latency();
    const [program, scanKernel] = await guard.explained(Promise.all([iteration(problem.update), scan()]));
    signal.throwIfAborted();
    const kit = { program, scan: scanKernel, tuning, latency: idleLatency };
    const buffers = allocate(guard);
    try {
      await guard.check();
      await fill(guard, buffers, kit);
      return new GpuSolve(guard, buffers, kit);
    } catch (error) {
      buffers.destroy();
      throw error;
    }
  }

  return {
    name: 'webgpu',
    maxBricks: Math.floor(maxStorageBytes(device) / (PAGE_BRICKS * BRICK_NODES * 4)) * PAGE_BRICKS - 1,

    seed: (problem, sites, signal) =>
      start(
        problem,
        signal,
        (guard) => new SolverBuffers(guard, problem, tuning, initialSchedule(problem.layout)),
        async (guard, buffers, kit) =>
          new Seeder(guard, await guard.explained(seeding()), kit.scan, buffers).seed(sites, signal),
      ),

    async restore(problem: Problem, from: StartingPoint, signal: AbortSignal): Promise<GpuSolve> {
      const [schedule, sites] = await Promise.all([from.readSchedule(), from.readSites()]);
      return start(
        problem,
        signal,
        (guard) => new SolverBuffers(guard, problem, tuning, schedule, sites),
        async (guard, { field }) => {
          await from.eachPage((page) => {
            signal.throwIfAborted();
            guard.run(() => field.writePage(page));
          });
        },
      );
    },

    async mesh(problem, signal, onProgress): Promise<MeshTopology> {
      const guard = new GpuGuard(device);
      await latency();
      const [program, scanKernel] = await guard.explained(Promise.all([meshing(), scan()]));
      return new GpuMesher(guard, program, scanKernel, signal).mesh(problem, onProgress);
    },
  };
}
