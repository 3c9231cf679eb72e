import type { Problem } from '../../core/solver/problem.ts';
import { createStorage, FieldBuffers, uploadStorage } from '../field-buffers.ts';
import type { GpuGuard } from '../guard.ts';
import { uploadUniform } from '../stage.ts';
import type { Chunk } from './pacing.ts';
import type { Tuning } from './tuning.ts';

export const PLAN_WORDS = 10;
export const LAUNCH_WORDS = 6;

/** The shaders' `Params`. */
export function packParams(problem: Problem, tuning: Tuning): ArrayBuffer {
  const words = new Uint32Array(16);
  words.set([...problem.layout.size, problem.layout.bricks]);
  new Float32Array(words.buffer).set([problem.tolerance, problem.reach, tuning.window], 4);
  words.set([problem.seedKeyLimit, tuning.listCapacity, tuning.chunkBudget], 7);
  new Float32Array(words.buffer).set(problem.weights, 12);
  return words.buffer;
}

/** The shaders' `Plan` at the start of a chunk. */
export function packPlan({ slices, checks }: Chunk): Uint32Array<ArrayBuffer> {
  const words = new Uint32Array(PLAN_WORDS);
  words.set([slices, checks]);
  return words;
}

type Name = 'params' | 'schedule' | 'links' | 'plan' | 'launches' | 'flags' | 'counts' | 'offsets' | 'list';

/** Everything that a solve keeps on the device. It starts with no node reached. */
export class SolverBuffers {
  readonly problem: Problem;
  readonly field: FieldBuffers;
  readonly own: Record<Name, GPUBuffer>;
  /** Words with two bits for each slot: see wgsl/solver/choose.wgsl. */
  readonly flagWords: number;

  constructor(
    guard: GpuGuard,
    problem: Problem,
    tuning: Tuning,
    schedule: Uint32Array<ArrayBuffer>,
    sites?: Uint32Array<ArrayBuffer>,
  ) {
    const { device } = guard;
    const { layout } = problem;
    this.problem = problem;
    this.flagWords = (2 * layout.slots) / 32;
    this.field = guard.run(() => new FieldBuffers(device, layout, sites));
    this.own = guard.run(() => ({
      params: uploadUniform(device, 'params', packParams(problem, tuning)),
      schedule: uploadStorage(device, 'schedule', schedule),
      links: uploadStorage(device, 'links', layout.links),
      plan: createStorage(device, 'plan', PLAN_WORDS),
      launches: device.createBuffer({
        label: 'launches',
        size: LAUNCH_WORDS * 4,
        usage: GPUBufferUsage.STORAGE | GPUBufferUsage.INDIRECT,
      }),
      flags: createStorage(device, 'flags', this.flagWords),
      counts: createStorage(device, 'counts', this.flagWords),
      offsets: createStorage(device, 'offsets', this.flagWords),
      list: createStorage(device, 'active list', Math.min(tuning.listCapacity, layout.bricks)),
    }));
  }

  /** All buffers, by their names in WGSL. */
  named(): Record<string, GPUBuffer> {
    const { table, values, sources, sites } = this.field;
    return { ...this.own, table, values, keys: values, sources, sites };
  }

  destroy(): void {
    this.field.destroy();
    for (const buffer of Object.values(this.own)) buffer.destroy();
  }
}
