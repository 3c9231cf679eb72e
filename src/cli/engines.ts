import type { CpuEngine, Engine } from '../core/solver/engine.ts';
import { IsofrontError, messageOf } from '../core/errors.ts';
import type { EngineChoice } from '../core/job/spec.ts';
import { createCpuEngine } from '../cpu/engine.ts';
import { findAdapter, isSoftware, openGpu } from '../gpu/device.ts';
import { scansRight, solvesRight } from '../gpu/known-answers.ts';
import { preferPrefixScanMethod } from '../gpu/prefix-scan/kernel.ts';
import { createGpuEngine } from '../gpu/solver/engine.ts';
import type { Threads } from '../core/threads.ts';
import { openThreads } from './threads.ts';

/** Dawn ends when this is collected, even under a device in use. */
let dawn: GPU | undefined;

function unavailable(reason: string): IsofrontError {
  return new IsofrontError('webgpu-unavailable', `${reason}, or use --engine cpu.`);
}

async function loadDawn(): Promise<GPU> {
  try {
    const { create, globals } = await import('webgpu');
    Object.assign(globalThis, globals);
    return (dawn ??= create([]));
  } catch (cause) {
    throw unavailable(
      (cause as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND'
        ? 'WebGPU needs the package "webgpu". Run "npm install webgpu" where isofront is installed'
        : `The package "webgpu" did not load (${messageOf(cause)}). Install it again`,
    );
  }
}

async function openGpuEngine(choice: EngineChoice): Promise<Engine | undefined> {
  const api = await loadDawn();
  const adapter = await findAdapter(api);
  if (!adapter) throw unavailable('WebGPU found no adapter. Install a driver for the graphics card');
  // A software adapter runs on the same cores as the CPU engine, and more slowly.
  if (choice === 'auto' && isSoftware(adapter)) return undefined;
  const gpu = await openGpu(api);
  // There is nowhere to keep a verdict, so the known answers are checked on every run.
  if (!(await scansRight(gpu))) preferPrefixScanMethod(gpu.device, 'reduce-then-scan');
  const engine = createGpuEngine(gpu);
  if (await solvesRight(engine)) return engine;
  throw new IsofrontError('gpu-error', 'This GPU solved a known field wrongly. Use --engine cpu.');
}

/** The engine that was chosen, and the CPU's. */
export interface Engines {
  engine: Engine;
  cpu: CpuEngine;
  threads: Threads;
}

/** `auto` is WebGPU where the optional package finds a hardware adapter, and otherwise the CPU. */
export async function openEngines(
  { engine: choice = 'auto', update }: { engine?: EngineChoice; update?: string },
  count: unknown,
): Promise<Engines> {
  const threads = openThreads(count);
  const cpu = createCpuEngine(threads);
  if (choice === 'cpu' || update === 'exact') return { engine: cpu, cpu, threads };
  const gpu = await (choice === 'webgpu'
    ? openGpuEngine(choice)
    : openGpuEngine(choice).catch(() => undefined));
  return { engine: gpu ?? cpu, cpu, threads };
}
