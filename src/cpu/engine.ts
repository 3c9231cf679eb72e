import { PAGE_NODES } from '../core/bricks.ts';
import type { Checkpoint, Engine, SiteStream, Snapshot, Solve } from '../core/engine.ts';
import { readPages, type FieldPage } from '../core/field.ts';
import type { Problem } from '../core/problem.ts';
import { initialSchedule, pagesChangedSince, statusOf, type SolveStatus } from '../core/schedule.ts';
import { meshOnCpu } from './mesh.ts';
import { createNodes, type Nodes } from './nodes.ts';
import { Scheduler } from './scheduler.ts';
import { Seeder } from './seed.ts';
import { Turns } from '../core/turns.ts';

class CpuSolve implements Solve {
  readonly #problem: Problem;
  readonly #nodes: Nodes;
  readonly #schedule: Uint32Array<ArrayBuffer>;
  readonly #scheduler: Scheduler;
  #done = false;

  constructor(problem: Problem, nodes: Nodes, schedule: Uint32Array<ArrayBuffer>) {
    this.#problem = problem;
    this.#nodes = nodes;
    this.#schedule = schedule;
    this.#scheduler = new Scheduler(problem, schedule, nodes);
  }

  async run(signal: AbortSignal, onStatus: (status: SolveStatus) => void): Promise<void> {
    signal.throwIfAborted();
    const turns = new Turns(signal);
    while (!this.#done) {
      this.#done = !this.#scheduler.iterate();
      onStatus(statusOf(this.#schedule, this.#problem.layout));
      if (!this.#done && (turns.over || signal.aborted)) await turns.next();
    }
  }

  async snapshot(since: number): Promise<Snapshot> {
    const schedule = this.#schedule.slice();
    const changed = pagesChangedSince(schedule, since);
    const view = (index: number): FieldPage => ({
      index,
      values: new Float32Array(this.#nodes.values.buffer, index * PAGE_NODES * 4, PAGE_NODES),
      sources: new Uint32Array(this.#nodes.sources.buffer, index * PAGE_NODES * 4, PAGE_NODES),
    });
    const copy = ({ index, values, sources }: FieldPage): FieldPage => ({
      index,
      values: values.slice(),
      sources: sources.slice(),
    });
    // A finished field no longer changes, so it needs no copy.
    const left = changed
      .map(view)
      .map((page) => (this.#done ? page : copy(page)))
      .reverse();
    return {
      schedule,
      async eachPage(use): Promise<void> {
        for (let page = left.pop(); page; page = left.pop()) await use(page);
      },
      release: () => void left.splice(0),
    };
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
