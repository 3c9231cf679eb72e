import type { Snapshot, Solve } from '../../core/solver/engine.ts';
import { toIsofrontError } from '../../core/errors.ts';
import { HEADER, HEADER_WORDS, statusOf, type SolveStatus } from '../../core/solver/schedule.ts';
import type { FieldBuffers } from '../field-buffers.ts';
import { GpuGuard } from '../guard.ts';
import { ReadbackRing, readWords } from '../readback.ts';
import type { BoundPrefixScan, PrefixScanKernel } from '../prefix-scan/kernel.ts';
import type { BoundStage } from '../stage.ts';
import { ChunkBudget } from './chunk-budget.ts';
import { fewestIterations, reachesEveryBrick } from './fewest-iterations.ts';
import { lossCount, markBusy } from './losses.ts';
import { Pacing, type Chunk } from './pacing.ts';
import type { IterationProgram } from './programs.ts';
import { takeSnapshot } from './snapshot.ts';
import { packParams, packPlan, type SolverBuffers } from './solver-buffers.ts';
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
    this.#stages = guard.run(() =>
      Object.fromEntries(Object.entries(kit.program).map(([name, stage]) => [name, stage.bind(named)])),
    ) as Record<keyof IterationProgram, BoundStage>;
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
    const { tuning, latency } = this.#kit;
    const { problem } = this.#buffers;
    const budget = new ChunkBudget(tuning.chunkBudget, lossCount());
    const pacing = new Pacing(tuning, problem.layout.bricks, latency, budget);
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
        if (ended) return;
        const status = statusOf(header, this.field.layout);
        pacing.observe(header, performance.now());
        if (status.phase !== 'done') fill();
        onStatus(status);
        if (status.phase === 'done') end();
      };
      const fill = (): void => {
        for (let chunk; (chunk = pacing.next(performance.now()));) this.#submit(chunk, onHeader, end);
      };
      const onStart = (schedule: Uint32Array): void => {
        if (ended) return;
        pacing.expect(schedule[HEADER.ITERATION], fewestIterations(schedule, problem));
        fill();
      };
      signal.addEventListener('abort', onAbort);
      // The first chunks run while this is on its way.
      const count = reachesEveryBrick(problem) ? this.schedule.size / 4 : HEADER_WORDS;
      readWords(this.#guard, { buffer: this.schedule, first: 0, count }).then(onStart).catch(end);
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

  /** All of a chunk is submitted at once, so that no snapshot falls between the slices of an iteration. */
  #submit(chunk: Chunk, onHeader: (header: Uint32Array) => void, onError: (error: unknown) => void): void {
    const guard = this.#guard;
    const { problem, own } = this.#buffers;
    guard.run(() => {
      const tuning = { ...this.#kit.tuning, chunkBudget: chunk.budget };
      guard.device.queue.writeBuffer(own.params, 0, packParams(problem, tuning));
      guard.device.queue.writeBuffer(own.plan, 0, packPlan(chunk));
    });
    const last = chunk.slices - 1;
    for (let slice = 0; slice < last; slice++)
      guard.compute('chunk', (pass) => this.#record(pass, chunk, slice));
    const answered = markBusy(guard.device);
    this.#ring.submit(
      (encoder) => {
        const pass = encoder.beginComputePass({ label: 'chunk' });
        this.#record(pass, chunk, last);
        pass.end();
      },
      (header) => {
        answered();
        onHeader(header);
      },
      (error) => {
        answered();
        onError(error);
      },
    );
  }

  #record(pass: GPUComputePassEncoder, { iterations, checks }: Chunk, slice: number): void {
    const { launches } = this.#buffers.own;
    const workgroups = Math.ceil(this.#buffers.flagWords / FLAG_WORDS_PER_WORKGROUP);
    const stages = this.#stages;
    for (let iteration = 0; iteration < iterations; iteration++) {
      if (slice === 0) {
        stages.plan.dispatch(pass, 1);
        stages.choose.dispatch(pass, workgroups);
        this.#scan.dispatch(pass);
        stages.enlist.dispatch(pass, workgroups);
      } else {
        stages.nextSlice.dispatch(pass, 1);
      }
      stages.relax.dispatchIndirect(pass, launches, RELAX_LAUNCH);
    }
    if (checks > 0) {
      stages.planRemedy.dispatch(pass, 1);
      stages.remedy.dispatchIndirect(pass, launches, REMEDY_LAUNCH);
      stages.conclude.dispatch(pass, 1);
    }
  }
}
