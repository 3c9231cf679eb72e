import type { CpuEngine, Engine } from '../core/solver/engine.ts';
import { IsofrontError, messageOf } from '../core/errors.ts';
import type { EngineChoice } from '../core/job/spec.ts';
import { createCpuEngine } from '../cpu/engine.ts';
import { findAdapter, isSoftware, openGpu } from '../gpu/device.ts';
import type { Threads } from '../core/threads.ts';
import { judgeGpu } from '../worker/judge-gpu.ts';
import { openThreads } from './threads.ts';

/** Dawn ends when this is collected, even under a device in use. */
let dawn: GPU | undefined;

function unavailable(reason: string): IsofrontError {
  return new IsofrontError('webgpu-unavailable', `${reason}, or use --engine cpu.`);
}

/** Nothing if the package is not installed. */
async function loadDawn(): Promise<GPU | undefined> {
  try {
    const { create, globals } = await import('webgpu');
    Object.assign(globalThis, globals);
    return (dawn ??= create([]));
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND') return undefined;
    throw unavailable(`The package "webgpu" did not load (${messageOf(cause)}). Install it again`);
  }
}

/** Nothing where `auto` has no GPU to try. */
async function openGpuEngine(choice: EngineChoice): Promise<Engine | undefined> {
  const api = await loadDawn();
  const adapter = await findAdapter(api);
  // A software adapter runs on the same cores as the CPU engine, and more slowly.
  if (choice === 'auto' && (!adapter || isSoftware(adapter))) return undefined;
  if (!api)
    throw unavailable(
      'WebGPU needs the package "webgpu". Run "npm install webgpu" where isofront is installed',
    );
  if (!adapter) throw unavailable('WebGPU found no adapter. Install a driver for the graphics card');
  // There is nowhere to keep a verdict, so the known answers are checked on every run.
  const { engine, verdict } = await judgeGpu(await openGpu(api), true);
  if (verdict.solvesRight) return engine;
  throw new IsofrontError('gpu-error', 'This GPU solved a known field wrongly. Use --engine cpu.');
}

/** The engine that was chosen, and the CPU's. */
export interface Engines {
  engine: Engine;
  cpu: CpuEngine;
  threads: Threads;
  /** Whether a job that the GPU lets down goes to the CPU, which then becomes `engine`. */
  mayFallBack?: boolean;
  /** Why `auto` passed over a GPU, until that has been said. */
  warning?: string;
}

/** `auto` is WebGPU where the optional package finds a hardware adapter, and otherwise the CPU. */
export async function openEngines(
  { engine: choice = 'auto', update }: { engine?: EngineChoice; update?: string },
  count: unknown,
): Promise<Engines> {
  const threads = openThreads(count);
  const cpu = createCpuEngine(threads);
  if (choice === 'cpu' || update === 'exact') return { engine: cpu, cpu, threads };
  try {
    return { engine: (await openGpuEngine(choice)) ?? cpu, cpu, threads, mayFallBack: choice === 'auto' };
  } catch (error) {
    if (choice === 'webgpu') throw error;
    const warning = `WebGPU failed to start, so the job ran on the CPU. ${messageOf(error)}`;
    return { engine: cpu, cpu, threads, warning };
  }
}
