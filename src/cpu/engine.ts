import { SITE_WORDS } from '../core/grid/bricks.ts';
import type { CpuEngine, Solve } from '../core/solver/engine.ts';
import { ONE_THREAD, type Threads } from '../core/threads.ts';
import { ExactField } from './exact/field.ts';
import { OutsidePoints } from './exact/outside.ts';
import { ExactSolve } from './exact/solve.ts';
import { seedField, siteRoom } from './fim/seed.ts';
import { createFimField, FEW_BRICKS, FimSolve } from './fim/solve.ts';
import { thin } from './fim/thin.ts';
import { hasWasm } from './kernels/heap.ts';
import { meshOnCpu } from './mesh.ts';

const NO_WASM =
  'WebAssembly cannot run here, so the job ran as plain JavaScript, which is many times slower. ' +
  "If a Content-Security-Policy forbids it, add 'wasm-unsafe-eval' to the worker's script-src.";

/** Frees a solve that could not be made ready. */
async function readied<S extends Solve>(solve: S, preparing: Promise<void> | undefined): Promise<S> {
  try {
    await preparing;
    return solve;
  } catch (error) {
    solve.destroy();
    throw error;
  }
}

/** The solver on vector kernels. It has the bricks, schedule and updates of the shaders. */
export function createCpuEngine(threads: Threads): CpuEngine {
  return {
    name: 'cpu',
    // Values and sources of 1 GiB each.
    maxBricks: 2 ** 19 - 1,

    get warning(): string | undefined {
      return hasWasm() ? undefined : NO_WASM;
    },

    async seed(problem, sites, signal) {
      const field = createFimField(problem, siteRoom(problem, sites.points), threads);
      return readied(new FimSolve(problem, field, threads), seedField(field, problem, sites, signal));
    },

    thin: (sites, header, signal) => thin(sites, header, threads, signal),

    async seedRegion(problem, sites, signal) {
      const field = createFimField(problem, siteRoom(problem, sites.points), threads);
      const outside = new OutsidePoints(problem, sites.points, threads);
      const seeding = seedField(field, problem, outside.without(sites, signal), signal)
        .then(() => outside.addTo(field, signal))
        .finally(() => outside.destroy());
      return readied(new FimSolve(problem, field, threads), seeding);
    },

    async restore(problem, start, signal) {
      const sites = await start.readSites();
      const field = createFimField(problem, sites.length / SITE_WORDS, threads);
      return readied(new FimSolve(problem, field, threads), field.load(start, sites, signal));
    },

    async exact({ layout, reach }, source, start, signal) {
      if (layout.bricks > FEW_BRICKS) threads.start();
      const field = new ExactField(layout, reach, source.points, threads);
      const loading = start?.readSites().then((sites) => field.load(start, sites, signal));
      return readied(new ExactSolve(field, source), loading);
    },

    mesh: meshOnCpu,
  };
}

/** The same on the calling thread alone. */
export const cpuEngine: CpuEngine = createCpuEngine(ONE_THREAD);
