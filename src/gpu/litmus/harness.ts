import type { LitmusEnvironment } from '../../core/device/check.ts';
import { GpuGuard } from '../guard.ts';
import { readWords } from '../readback.ts';
import { compileStage, type BoundStage } from '../stage.ts';
import { drawIteration, MAX_SCRATCH_WORDS, MAX_STRIDE, MAX_WORKGROUPS, THREADS } from './environment.ts';
import type { Random } from './environment.ts';
import type { LitmusTest } from './mutators.ts';
import { REGISTERS } from './program.ts';
import { TALLY_WGSL, testWgsl } from './shaders.ts';

/** The most iterations in one submission. */
export const MAX_ITERATIONS = 128;
/** Room for `Params`, rounded up to 16 bytes. */
const PARAM_WORDS = 20;
/** Room for `Rule`: six accesses have at most 90 interleavings. */
const RULE_WORDS = 3 + 90;
const MAX_INSTANCES = MAX_WORKGROUPS * THREADS;

const STORAGE_WORDS = {
  plan: MAX_ITERATIONS * PARAM_WORDS,
  memory: 2 * MAX_INSTANCES * MAX_STRIDE,
  reads: MAX_INSTANCES * REGISTERS,
  scratch: MAX_SCRATCH_WORDS,
  rule: RULE_WORDS,
  arrived: 1,
  hits: 1,
};

/** What some iterations of a test showed. */
export interface Sample {
  instances: number;
  /** Instances with an outcome that the test's rule counts. */
  hits: number;
  /** From submitting to reading back. */
  seconds: number;
}

/** Runs litmus tests on a device, one at a time. It holds about 7 MB there until `destroy`. */
export class Harness {
  readonly #guard: GpuGuard;
  readonly #random: Random;
  readonly #buffers: Record<string, GPUBuffer> = {};
  /** By code: tests that differ only in aliasing or in their target share a pipeline. */
  readonly #stages = new Map<string, BoundStage>();

  constructor(device: GPUDevice, random: Random) {
    this.#guard = new GpuGuard(device);
    this.#random = random;
    const { STORAGE, UNIFORM, COPY_SRC, COPY_DST } = GPUBufferUsage;
    const create = (name: string, words: number, usage: number): void => {
      this.#buffers[name] = device.createBuffer({ label: `litmus ${name}`, size: 4 * words, usage });
    };
    this.#guard.run(() => {
      create('params', PARAM_WORDS, UNIFORM | COPY_DST);
      for (const [name, words] of Object.entries(STORAGE_WORDS)) {
        create(name, words, STORAGE | COPY_SRC | COPY_DST);
      }
    });
  }

  /** Runs up to `MAX_ITERATIONS` in one submission. The first run of a test compiles it, outside the timing. */
  async run(test: LitmusTest, environment: LitmusEnvironment, iterations: number): Promise<Sample> {
    const program = await this.#stage(`litmus ${test.name}`, testWgsl(test));
    const tally = await this.#stage('litmus tally', TALLY_WGSL);
    const start = performance.now();
    const { plan, params, rule, hits } = this.#buffers;
    const words = new Uint32Array(iterations * PARAM_WORDS);
    for (let at = 0; at < words.length; at += PARAM_WORDS) {
      words.set(Object.values(drawIteration(environment, test.aliased, this.#random)), at);
    }
    const { mask, inverted, outcomes } = test.rule;
    this.#guard.submit('litmus', (encoder) => {
      const { queue } = this.#guard.device;
      queue.writeBuffer(plan, 0, words);
      queue.writeBuffer(rule, 0, Uint32Array.of(mask, Number(inverted), outcomes.length, ...outcomes));
      encoder.clearBuffer(hits);
      for (let iteration = 0; iteration < iterations; iteration++) {
        encoder.copyBufferToBuffer(plan, iteration * params.size, params, 0, params.size);
        const pass = encoder.beginComputePass({ label: 'litmus' });
        program.dispatch(pass, environment.workgroups);
        tally.dispatch(pass, environment.testingWorkgroups);
        pass.end();
      }
    });
    return {
      instances: iterations * environment.testingWorkgroups * THREADS,
      hits: await this.#readHits(),
      // A coarse clock can read 0, and rates divide by this.
      seconds: Math.max(performance.now() - start, 0.1) / 1000,
    };
  }

  destroy(): void {
    for (const buffer of Object.values(this.#buffers)) buffer.destroy();
  }

  async #stage(label: string, code: string): Promise<BoundStage> {
    const known = this.#stages.get(code);
    if (known) return known;
    const guard = this.#guard;
    const compiled = await guard.explained(guard.run(() => compileStage(guard.device, label, code)));
    const stage = guard.run(() => compiled.bind(this.#buffers));
    // Some drivers finish compiling at the first dispatch. With zeroed parameters it tests nothing.
    guard.submit(label, (encoder) => encoder.clearBuffer(this.#buffers.params));
    guard.compute(label, (pass) => stage.dispatch(pass, 1));
    await this.#readHits();
    this.#stages.set(code, stage);
    return stage;
  }

  async #readHits(): Promise<number> {
    const [hits] = await readWords(this.#guard, { buffer: this.#buffers.hits, first: 0, count: 1 });
    // A violation is a grave claim, so no error may be outstanding.
    await this.#guard.check();
    return hits;
  }
}
