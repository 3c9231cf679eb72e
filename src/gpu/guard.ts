import { IsofrontError, messageOf } from '../core/errors.ts';
import { nudgingIfSlow } from './nudge.ts';

// Pushed in this order. Running out of memory makes later calls invalid, so it is popped, and named, first.
const FILTERS: GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

function describe(filter: GPUErrorFilter, cause: string): IsofrontError {
  return filter === 'out-of-memory'
    ? new IsofrontError(
        'out-of-memory',
        `The GPU ran out of memory (${cause}). Lower the resolution, set a band, or close other tabs.`,
      )
    : new IsofrontError(
        'gpu-error',
        `The GPU reported an error: ${cause.trim()} Try again; a job can also use the CPU engine.`,
      );
}

/** How long a failed readback waits to hear whether the device was lost. */
const LOSS_GRACE_MS = 500;

/**
 * Watches one piece of work on a device. A failed call there leaves plausible but wrong data, so every call
 * runs inside `run`, and data is only believed after `check`. The first error fails all that follows.
 */
export class GpuGuard {
  readonly device: GPUDevice;
  #failure: IsofrontError | undefined;
  #pending: Promise<unknown> = Promise.resolve();

  constructor(device: GPUDevice) {
    this.device = device;
  }

  /** Makes synchronous calls to the device, and notes their errors. */
  run<T>(calls: () => T): T {
    if (this.#failure) throw this.#failure;
    for (const filter of FILTERS) this.device.pushErrorScope(filter);
    try {
      return calls();
    } finally {
      for (const filter of FILTERS.toReversed()) {
        const popped = this.device.popErrorScope().catch((cause: unknown) => ({ message: messageOf(cause) }));
        this.#pending = this.#pending.then(async () => {
          const error = await popped;
          if (error) this.#failure ??= describe(filter, error.message);
        });
      }
    }
  }

  /** Records commands and submits them. */
  submit(label: string, record: (encoder: GPUCommandEncoder) => void): void {
    this.run(() => {
      const encoder = this.device.createCommandEncoder({ label });
      record(encoder);
      this.device.queue.submit([encoder.finish({ label })]);
    });
  }

  /** Records one compute pass and submits it. */
  compute(label: string, record: (pass: GPUComputePassEncoder) => void): void {
    this.submit(label, (encoder) => {
      const pass = encoder.beginComputePass({ label });
      record(pass);
      pass.end();
    });
  }

  /** Rejects if any call so far has failed. */
  async check(): Promise<void> {
    await this.#pending;
    if (this.#failure) throw this.#failure;
  }

  /** Maps a staging buffer for reading, once the work submitted so far is done and known to be sound. */
  async map(staging: GPUBuffer): Promise<void> {
    const earlier = this.#pending;
    try {
      await nudgingIfSlow(
        this.device,
        this.run(() => staging.mapAsync(GPUMapMode.READ)),
      );
    } catch (cause) {
      this.#failure = await this.#explain(cause);
    }
    await earlier;
    if (this.#failure) throw this.#failure;
  }

  /** Maps a staging buffer, and lends its bytes to `use`, which must not wait. */
  async read<T>(staging: GPUBuffer, use: (bytes: ArrayBuffer) => T): Promise<T> {
    await this.map(staging);
    return this.explained(Promise.resolve().then(() => use(staging.getMappedRange())));
  }

  /**
   * Gives a code to the failure of work that error scopes do not cover: compiling pipelines, and using mapped
   * bytes, which a lost device can take away at any moment.
   */
  async explained<T>(work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (cause) {
      throw await this.#explain(cause);
    }
  }

  async #explain(cause: unknown): Promise<IsofrontError> {
    if (cause instanceof IsofrontError) return cause;
    const grace = new Promise<undefined>((resolve) => setTimeout(resolve, LOSS_GRACE_MS));
    const loss = await Promise.race([this.device.lost, grace]);
    if (loss) {
      const message = `The GPU was lost (${loss.message || loss.reason}). Try again; a job can also use the CPU engine.`;
      return new IsofrontError('device-lost', message, { cause });
    }
    await this.#pending;
    return (
      this.#failure ?? describe(cause instanceof RangeError ? 'out-of-memory' : 'internal', messageOf(cause))
    );
  }
}
