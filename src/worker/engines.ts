import type { Engine } from '../core/engine.ts';
import type { EngineChoice } from '../core/spec.ts';
import { cpuEngine } from '../cpu/engine.ts';
import { findAdapter, isSoftware, openGpu, type Gpu } from '../gpu/device.ts';
import { createGpuEngine } from '../gpu/solver/engine.ts';
import type { Platform } from '../jobs/context.ts';

/** After this many losses of the device, `auto` stays on the CPU. */
export const MAX_LOSSES = 3;

/** Milliseconds to wait before each try for a new device. A GPU process that restarts offers none at first. */
const REOPEN_DELAYS = [0, 250, 1000, 3000];

/** The worker's one device, and the engines. */
export class Engines {
  /** Called when the device is lost. The next request opens a new one. */
  onLoss: () => void = () => undefined;
  /** How often that has happened. */
  losses = 0;
  #opened: Promise<{ gpu: Gpu; engine: Engine }> | undefined;

  async gpu(): Promise<Gpu> {
    return (await this.#open()).gpu;
  }

  async engine(choice: EngineChoice): Promise<Engine> {
    if (choice === 'cpu' || (choice === 'auto' && this.losses >= MAX_LOSSES)) return cpuEngine;
    if (choice === 'webgpu') return (await this.#open()).engine;
    // A software adapter runs on the same cores as the CPU engine, and more slowly.
    const adapter = await findAdapter(navigator.gpu);
    if (!adapter || isSoftware(adapter)) return cpuEngine;
    return this.engine('webgpu').catch(() => cpuEngine);
  }

  /** Every engine that this device has, with each kernel shape. */
  async platform(): Promise<Platform> {
    const always = { browser: navigator.userAgent, cpu: cpuEngine };
    const adapter = await findAdapter(navigator.gpu);
    if (!adapter) return { ...always, gpu: [] };
    const gpu = await this.gpu();
    const { vendor, architecture, device, description } = adapter.info;
    const words = [vendor, architecture, device, description].filter(Boolean).join(' ');
    return {
      ...always,
      adapter: { description: words || 'not named by the browser', software: gpu.software },
      gpu: (['workgroup', 'invocation'] as const).map((shape) => ({
        shape,
        engine: createGpuEngine(gpu, { shape }),
      })),
    };
  }

  async #openDevice(): Promise<Gpu> {
    for (const delay of this.losses > 0 ? REOPEN_DELAYS : []) {
      await new Promise((resolve) => setTimeout(resolve, delay));
      if (await findAdapter(navigator.gpu)) break;
    }
    return openGpu(navigator.gpu);
  }

  #open(): Promise<{ gpu: Gpu; engine: Engine }> {
    return (this.#opened ??= this.#openDevice().then(
      (gpu) => {
        void gpu.device.lost.then(() => {
          this.#opened = undefined;
          this.losses++;
          this.onLoss();
        });
        return { gpu, engine: createGpuEngine(gpu) };
      },
      (error: unknown) => {
        this.#opened = undefined;
        throw error;
      },
    ));
  }
}
