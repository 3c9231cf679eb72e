import type { Snapshot, Solve } from '../../core/solver/engine.ts';
import { toIsofrontError } from '../../core/errors.ts';
import { HEADER_WORDS, statusOf, type SolveStatus } from '../../core/solver/schedule.ts';
import type { FieldBuffers } from '../field-buffers.ts';
import { GpuGuard } from '../guard.ts';
import { ReadbackRing, readWords } from '../readback.ts';
import type { BoundPrefixScan, PrefixScanKernel } from '../prefix-scan/kernel.ts';
import type { BoundStage } from '../stage.ts';
import { Pacing } from './pacing.ts';
import type { IterationProgram } from './programs.ts';
import { takeSnapshot } from './snapshot.ts';
import type { SolverBuffers } from './solver-buffers.ts';
import type { Tuning } from './tuning.ts';

/** Byte offsets in the shaders' `Launches`. */
const RELAX_LAUNCH = 0;
const REMEDY_LAUNCH = 12;
const FLAG_WORDS_PER_WORKGROUP = 64;

/** What an engine has ready for its solves. */
export interface SolveKit {
  program: IterationProgram;
  scan: PrefixScanKernel;
  tuning: Tuning;
  /** Milliseconds that a readback takes on an idle device. */
  latency: number;
}

/** The Fast Iterative Method on a device, in chunks of iterations. */
export class GpuSolve implements Solve {
  /** The field as it stands, for drawing. */
  readonly field: FieldBuffers;
  readonly #guard: GpuGuard;
  readonly #buffers: SolverBuffers;
  readonly #kit: SolveKit;
  readonly #stages: Record<keyof IterationProgram, BoundStage>;
  readonly #scan: BoundPrefixScan;
  readonly #ring: ReadbackRing;
  #moving = false;

  /** Takes over `buffers`. */
  constructor(guard: GpuGuard, buffers: SolverBuffers, kit: SolveKit) {
    this.field = buffers.field;
    this.#guard = guard;
    this.#buffers = buffers;
    this.#kit = kit;
    const named = buffers.named();
    const { plan, choose, enlist, relax, remedy } = kit.program;
    this.#stages = guard.run(() => ({
      plan: plan.bind(named),
      choose: choose.bind(named),
      enlist: enlist.bind(named),
      relax: relax.bind(named),
      remedy: remedy.bind(named),
    }));
    const { counts, offsets, schedule } = buffers.own;
    this.#scan = guard.run(() => kit.scan.bind({ input: counts, output: offsets, count: buffers.flagWords }));
    this.#ring = new ReadbackRing(guard, schedule, HEADER_WORDS);
  }

  /** The solver's state, for drawing. It is destroyed with the solve. */
  get schedule(): GPUBuffer {
    return this.#buffers.own.schedule;
  }

  async run(signal: AbortSignal, onStatus: (status: SolveStatus) => void): Promise<void> {
    signal.throwIfAborted();
    const pacing = new Pacing(this.#kit.tuning, this.#kit.latency);
    let inFlight = 0;
    let ended = false;
    this.#moving = true;

    await new Promise<void>((resolve, reject) => {
      const end = (error?: unknown): void => {
        if (ended) return;
        ended = true;
        this.#moving = false;
        signal.removeEventListener('abort', onAbort);
        if (error === undefined) resolve();
        else reject(toIsofrontError(error));
      };
      const onAbort = (): void => end();
      const onHeader = (header: Uint32Array): void => {
        inFlight--;
        if (ended) return;
        const status = statusOf(header, this.field.layout);
        pacing.observe(status);
        if (status.phase !== 'done') fill();
        onStatus(status);
        if (status.phase === 'done') end();
      };
      const fill = (): void => {
        for (; inFlight < pacing.depth; inFlight++) {
          this.#ring.submit((encoder) => this.#recordChunk(encoder, pacing.iterations), onHeader, end);
        }
      };
      signal.addEventListener('abort', onAbort);
      fill();
    });
    signal.throwIfAborted();
  }

  async snapshot(since: number, isLoose: boolean = false): Promise<Snapshot> {
    // A guard of its own, so that finding no memory for the copy does not fail the solve.
    const snapshot = await takeSnapshot(
      new GpuGuard(this.#guard.device),
      this.#buffers,
      since,
      this.#moving && !isLoose,
    );
    await this.#guard.check().catch((error: unknown) => {
      snapshot.release();
      throw error;
    });
    return snapshot;
  }

  readSites(): Promise<Uint32Array<ArrayBuffer>> {
    const buffer = this.field.sites;
    return readWords(new GpuGuard(this.#guard.device), { buffer, first: 0, count: buffer.size / 4 });
  }

  destroy(): void {
    this.#ring.destroy();
    this.#scan.destroy();
    this.#buffers.destroy();
  }

  #recordChunk(encoder: GPUCommandEncoder, iterations: number): void {
    const { plan, launches } = this.#buffers.own;
    const workgroups = Math.ceil(this.#buffers.flagWords / FLAG_WORDS_PER_WORKGROUP);
    const stages = this.#stages;
    encoder.clearBuffer(plan);
    const pass = encoder.beginComputePass({ label: 'chunk' });
    for (let iteration = 0; iteration < iterations; iteration++) {
      stages.plan.dispatch(pass, 1);
      stages.choose.dispatch(pass, workgroups);
      this.#scan.dispatch(pass);
      stages.enlist.dispatch(pass, workgroups);
      stages.relax.dispatchIndirect(pass, launches, RELAX_LAUNCH);
      stages.remedy.dispatchIndirect(pass, launches, REMEDY_LAUNCH);
    }
    pass.end();
  }
}
