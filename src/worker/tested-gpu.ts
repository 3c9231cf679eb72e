import { isCurrent, type DeviceVerdict } from '../core/device/verdict.ts';
import { memoized } from '../core/memoized.ts';
import type { Gpu } from '../gpu/device.ts';
import { shaderFingerprint } from '../gpu/fingerprint.ts';
import type { DeviceUnderTest } from '../jobs/context.ts';
import type { Database } from '../storage/database.ts';
import { engineBy, judgeGpu, type Judged } from './judge-gpu.ts';

/** An open device, whose engine is handed out only once the device has a verdict. */
export class TestedGpu implements DeviceUnderTest {
  readonly gpu: Gpu;
  readonly browser: string = navigator.userAgent;
  readonly adapter: DeviceUnderTest['adapter'];
  readonly #db: Database;
  /** A new browser version is a new adapter. New shaders are not, so that a violation outlives them. */
  readonly #key: string;
  #judged: () => Promise<Judged>;

  constructor(gpu: Gpu, db: Database) {
    this.gpu = gpu;
    // Chrome has `adapterInfo` from version 132.
    const { vendor, architecture, device, description } = gpu.device.adapterInfo ?? {};
    const words = [vendor, architecture, device, description].filter(Boolean).join(' ');
    this.adapter = { description: words || 'not named by the browser', software: gpu.software };
    this.#db = db;
    this.#key = JSON.stringify([this.adapter, this.browser]);
    this.#judged = memoized(async () => {
      const verdict = await db.verdict(this.#key);
      return verdict && isCurrent(verdict, shaderFingerprint(), Date.now())
        ? { verdict, engine: engineBy(gpu, verdict) }
        : this.#test(verdict?.coherent ?? true);
    });
  }

  /** Without a current verdict this first runs the known-answer tests, which take about as long as compiling the solver. */
  judged(): Promise<Judged> {
    return this.#judged();
  }

  async runLitmus(
    options: Parameters<DeviceUnderTest['runLitmus']>[0],
  ): ReturnType<DeviceUnderTest['runLitmus']> {
    const { runLitmus } = await import('../gpu/litmus/run.ts');
    return runLitmus(this.gpu, options);
  }

  async judge(coherent: boolean): Promise<DeviceVerdict> {
    const before = await this.#db.verdict(this.#key);
    const judged = await this.#test(coherent && (before?.coherent ?? true));
    this.#judged = async (): Promise<Judged> => judged;
    return judged.verdict;
  }

  async #test(coherent: boolean): Promise<Judged> {
    const judged = await judgeGpu(this.gpu, coherent);
    const stored = { ...judged.verdict, shaders: shaderFingerprint(), testedAt: Date.now() };
    // Without room for it, the next worker tests again.
    await this.#db.putVerdict(this.#key, stored).catch(() => undefined);
    return judged;
  }
}
