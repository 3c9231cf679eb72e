import type { CpuEngine, Engine } from '../core/solver/engine.ts';
import { toIsofrontError } from '../core/errors.ts';
import type { EngineChoice } from '../core/job/spec.ts';
import { findAdapter, isSoftware, openGpu, type Gpu } from '../gpu/device.ts';
import { timePrefixScans } from '../gpu/prefix-scan/timing.ts';
import { createGpuEngine } from '../gpu/solver/engine.ts';
import type { Platform } from '../jobs/context.ts';
import type { Database } from '../storage/database.ts';
import { TestedGpu } from './tested-gpu.ts';

/** After this many losses of the device, `auto` stays on the CPU. */
export const MAX_LOSSES = 3;

/** Milliseconds to wait before each further try for a new device. A GPU process that restarts offers none at first. */
const REOPEN_DELAYS = [250, 1000, 3000];

/** The worker's one device, and the engines. */
export class Engines {
  /** Called when the device is lost. The next request opens a new one. */
  onLoss: () => void = () => undefined;
  /** How often that has happened. */
  losses = 0;
  /** Set once a result has failed its check. A check is a sample, so `auto` does not try its luck again. */
  gaveWrongResult = false;
  readonly cpu: CpuEngine;
  readonly #db: Database;
  #opened: Promise<TestedGpu> | undefined;

  constructor(db: Database, cpu: CpuEngine) {
    this.cpu = cpu;
    this.#db = db;
  }

  async gpu(): Promise<Gpu> {
    return (await this.tested()).gpu;
  }

  async engine(choice: EngineChoice, warn: (message: string) => void): Promise<Engine> {
    if (choice === 'cpu' || (choice === 'auto' && this.losses >= MAX_LOSSES)) return this.cpu;
    if (choice === 'webgpu') {
      const { engine, verdict } = await (await this.tested()).judged();
      if (!verdict.solvesRight)
        warn('This GPU solved a known field wrongly, so this result may be wrong too. Use the CPU engine.');
      return engine;
    }
    if (this.gaveWrongResult) {
      warn("This GPU's result for an earlier job failed its check, so the job ran on the CPU.");
      return this.cpu;
    }
    // A software adapter runs on the same cores as the CPU engine, and more slowly.
    const adapter = await this.#awaitAdapter();
    if (!adapter || isSoftware(adapter)) return this.cpu;
    try {
      const { engine, verdict } = await (await this.tested()).judged();
      if (verdict.solvesRight) return engine;
      warn('This GPU solved a known field wrongly, so the job ran on the CPU.');
    } catch (error) {
      const { code, message } = toIsofrontError(error);
      if (code !== 'webgpu-unavailable' && code !== 'gpu-error') throw error;
      warn(`WebGPU failed to start, so the job ran on the CPU. ${message}`);
    }
    return this.cpu;
  }

  /** Every engine that this device has, with each kernel shape. */
  async platform(): Promise<Platform> {
    const always = { browser: navigator.userAgent, cpu: this.cpu };
    const adapter = await findAdapter(navigator.gpu);
    if (!adapter) return { ...always, gpu: [] };
    const tested = await this.tested();
    const { gpu } = tested;
    return {
      ...always,
      adapter: tested.adapter,
      gpu: (['workgroup', 'invocation'] as const).map((shape) => ({
        shape,
        engine: createGpuEngine(gpu, { shape }),
      })),
      timePrefixScans: (signal) => timePrefixScans(gpu, signal),
    };
  }

  async #awaitAdapter(): Promise<GPUAdapter | undefined> {
    let adapter = await findAdapter(navigator.gpu);
    for (const delay of this.losses > 0 ? REOPEN_DELAYS : []) {
      if (adapter) break;
      await new Promise((resolve) => setTimeout(resolve, delay));
      adapter = await findAdapter(navigator.gpu);
    }
    return adapter;
  }

  async #openDevice(): Promise<Gpu> {
    if (this.losses > 0) await this.#awaitAdapter();
    return openGpu(navigator.gpu);
  }

  /** The device, opened when first needed. */
  tested(): Promise<TestedGpu> {
    return (this.#opened ??= this.#openDevice().then(
      (gpu) => {
        void gpu.device.lost.then(() => {
          this.#opened = undefined;
          this.losses++;
          this.onLoss();
        });
        return new TestedGpu(gpu, this.#db);
      },
      (error: unknown) => {
        this.#opened = undefined;
        throw error;
      },
    ));
  }
}
