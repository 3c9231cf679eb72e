import { PAGE_NODES } from '../core/grid/bricks.ts';
import type { Checkpoint, Engine, SiteStream, Snapshot, Solve } from '../core/solver/engine.ts';
import { readPages } from '../core/field/field.ts';
import type { Problem } from '../core/solver/problem.ts';
import { initialSchedule, pagesChangedSince, statusOf, type SolveStatus } from '../core/solver/schedule.ts';
import { TimeSlicer } from '../core/time-slicer.ts';
import { meshOnCpu } from './mesh.ts';
import { createNodes, type Nodes } from './nodes.ts';
import { Scheduler } from './scheduler.ts';
import { Seeder } from './seed.ts';
import { CpuSnapshot } from './snapshot.ts';

class CpuSolve implements Solve {
  readonly #problem: Problem;
  readonly #nodes: Nodes;
  readonly #schedule: Uint32Array<ArrayBuffer>;
  readonly #scheduler: Scheduler;
  readonly #snapshots = new Set<CpuSnapshot>();
  #done = false;

  constructor(problem: Problem, nodes: Nodes, schedule: Uint32Array<ArrayBuffer>) {
    this.#problem = problem;
    this.#nodes = nodes;
    this.#schedule = schedule;
    this.#scheduler = new Scheduler(problem, schedule, nodes, (slot) => {
      for (const snapshot of this.#snapshots) snapshot.keep(slot);
    });
  }

  async run(signal: AbortSignal, onStatus: (status: SolveStatus) => void): Promise<void> {
    signal.throwIfAborted();
    const slicer = new TimeSlicer(signal);
    while (!this.#done) {
      this.#done = !this.#scheduler.iterate();
      onStatus(statusOf(this.#schedule, this.#problem.layout));
      if (!this.#done && (slicer.isDue || signal.aborted)) await slicer.yield();
    }
  }

  async snapshot(since: number): Promise<Snapshot> {
    const snapshot: CpuSnapshot = new CpuSnapshot(this.#nodes, this.#schedule, since, () =>
      this.#snapshots.delete(snapshot),
    );
    this.#snapshots.add(snapshot);
    return snapshot;
  }

  async readSites(): Promise<Uint32Array<ArrayBuffer>> {
    return new Uint32Array(this.#nodes.sites.buffer.slice(0));
  }

  destroy(): void {
    // Its memory is garbage once the job lets go of it.
  }
}

/** The solver in JavaScript, on the calling thread. It has the bricks, schedule and updates of the shaders. */
export const cpuEngine: Engine = {
  name: 'cpu',
  // Values and sources of 1 GiB each.
  maxBricks: 2 ** 19 - 1,

  async seed(problem: Problem, sites: SiteStream, signal: AbortSignal): Promise<Solve> {
    const [nodes, schedule] = [createNodes(problem.layout), initialSchedule(problem.layout)];
    await new Seeder(problem, nodes, schedule).seed(sites, signal);
    return new CpuSolve(problem, nodes, schedule);
  },

  async restore(problem: Problem, checkpoint: Checkpoint, signal: AbortSignal): Promise<Solve> {
    const [schedule, sites] = await Promise.all([checkpoint.readSchedule(), checkpoint.readSites()]);
    const nodes = { ...createNodes(problem.layout), sites: new Float32Array(sites.buffer) };
    for await (const { index, values, sources } of readPages(checkpoint, pagesChangedSince(schedule, 0))) {
      signal.throwIfAborted();
      nodes.values.set(values, index * PAGE_NODES);
      nodes.sources.set(
        new Int32Array(sources.buffer, sources.byteOffset, sources.length),
        index * PAGE_NODES,
      );
    }
    return new CpuSolve(problem, nodes, schedule);
  },

  mesh: meshOnCpu,
};
