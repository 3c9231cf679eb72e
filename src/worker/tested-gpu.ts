import { prefixScanFor, type DeviceVerdict } from '../core/device/verdict.ts';
import type { Engine } from '../core/solver/engine.ts';
import { memoized } from '../core/memoized.ts';
import type { Gpu } from '../gpu/device.ts';
import { scansRight, solvesRight } from '../gpu/known-answers.ts';
import { preferPrefixScanMethod } from '../gpu/prefix-scan/kernel.ts';
import { createGpuEngine } from '../gpu/solver/engine.ts';
import type { DeviceUnderTest } from '../jobs/context.ts';
import type { Database } from '../storage/database.ts';

/** An engine, with the verdict that it was built by. */
interface Judged {
  verdict: DeviceVerdict;
  engine: Engine;
}

/** An open device, whose engine is handed out only once the device has a verdict. */
export class TestedGpu implements DeviceUnderTest {
  readonly gpu: Gpu;
  readonly browser: string = navigator.userAgent;
  readonly adapter: DeviceUnderTest['adapter'];
  readonly #db: Database;
  /** A new driver or browser version is a new adapter. */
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
      return verdict ? { verdict, engine: this.#engineBy(verdict) } : this.#test(true);
    });
  }

  /** On a new adapter this first runs the known-answer tests, which take about as long as compiling the solver. */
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
    const scanned = { coherent, scansRight: await scansRight(this.gpu), solvesRight: true };
    const engine = this.#engineBy(scanned);
    const verdict = { ...scanned, solvesRight: await solvesRight(engine) };
    // Without room for it, the next worker tests again.
    await this.#db.putVerdict(this.#key, verdict).catch(() => undefined);
    return { verdict, engine };
  }

  #engineBy(verdict: DeviceVerdict): Engine {
    preferPrefixScanMethod(this.gpu.device, prefixScanFor(verdict));
    return createGpuEngine(this.gpu);
  }
}
