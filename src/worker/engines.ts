import type { Engine } from '../core/engine.ts';
import { openGpu, type Gpu } from '../gpu/device.ts';
import { createGpuEngine } from '../gpu/solver/engine.ts';

/** The worker's one device, and the engines. */
export class Engines {
  /** Called when the device is lost. The next request opens a new one. */
  onLoss: () => void = () => undefined;
  #opened: Promise<{ gpu: Gpu; engine: Engine }> | undefined;

  async gpu(): Promise<Gpu> {
    return (await this.#open()).gpu;
  }

  async engine(): Promise<Engine> {
    return (await this.#open()).engine;
  }

  #open(): Promise<{ gpu: Gpu; engine: Engine }> {
    return (this.#opened ??= openGpu(navigator.gpu).then(
      (gpu) => {
        void gpu.device.lost.then(() => {
          this.#opened = undefined;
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
