import {
  BRICK_EDGE,
  BRICK_NODES,
  layOutBricks,
  LINK_POSITION,
  LINK_WORDS,
  VOID_SLOT,
} from '../../core/grid/bricks.ts';
import type { SiteStream } from '../../core/solver/engine.ts';
import { SEED_RADIUS, type Problem } from '../../core/solver/problem.ts';
import { BRICK, brickWord, WAKE_WHOLE } from '../../core/solver/schedule.ts';
import { checkSiteRoom } from '../../core/solver/site-table.ts';
import { spareBuffer, takeBuffer } from '../../core/spare-buffers.ts';
import type { Threads } from '../../core/threads.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import type { CpuField } from '../field.ts';
import { keyOf } from '../fim/scheduler.ts';
import { MAX_SITES } from '../site-table.ts';
import { splitAtGrid } from '../split-sites.ts';
import { ExactField } from './field.ts';

/** The bricks of a problem with a node that a point outside the grid could seed. */
function boundaryBricks({ layout: { table, size }, nodes }: Problem): Uint8Array {
  const atEdge = (brick: number, axis: number): boolean =>
    brick === 0 || (brick + 1) * BRICK_EDGE > nodes[axis] - 1 - SEED_RADIUS;
  return Uint8Array.from(table, (slot, index) => {
    const place = [
      index % size[0],
      Math.floor(index / size[0]) % size[1],
      Math.floor(index / (size[0] * size[1])),
    ];
    return Number(slot !== VOID_SLOT && place.some(atEdge));
  });
}

/**
 * The points outside a region's grid. The way from any node to such a point crosses the grid's boundary, so the bricks
 * there get their exact distances to them, and the front carries those inwards.
 */
export class OutsidePoints {
  readonly #problem: Problem;
  readonly #boundary: ExactField;

  constructor(problem: Problem, points: number, threads: Threads) {
    this.#problem = problem;
    this.#boundary = new ExactField(
      layOutBricks(problem.nodes, boundaryBricks(problem)),
      problem.reach,
      points,
      threads,
    );
  }

  /** The same stream, less the points outside, which it takes. */
  without(stream: SiteStream, signal: AbortSignal): SiteStream {
    const [boundary, { nodes }] = [this.#boundary, this.#problem];
    async function takeBatch(): Promise<void> {
      await boundary.beginBatch();
      await boundary.lowerPending(signal, () => undefined);
    }
    return {
      points: stream.points,
      async *[Symbol.asyncIterator](): AsyncGenerator<Uint32Array<ArrayBuffer>> {
        const buffer = takeBuffer();
        for await (const sites of stream) {
          const [inside, outside] = splitAtGrid(sites, nodes, buffer);
          await boundary.gather(outside, takeBatch);
          if (inside.length > 0) yield inside;
        }
        spareBuffer(buffer);
        await takeBatch();
        await boundary.finish();
      },
    };
  }

  /** Lowers the boundary of the seeded field, and queues it. */
  async addTo(field: CpuField, signal: AbortSignal): Promise<void> {
    const boundary = this.#boundary;
    const [{ table, size }, { schedule, values }] = [field.layout, field.arrays];
    const shift = field.sites.count;
    checkSiteRoom(shift, boundary.sites.count, MAX_SITES);
    field.sites.add(boundary.sites.copy());
    const slicer = new TimeSlicer(signal);
    for (const from of boundary.slotsWhere((slot) => !boundary.isBlank(slot))) {
      const [x, y, z] = boundary.layout.links.subarray(from * LINK_WORDS + LINK_POSITION);
      const slot = table[x + size[0] * (y + size[1] * z)];
      field.lower(slot, boundary.arrays, from * BRICK_NODES, shift);
      const lowest = Math.min(...values.subarray(slot * BRICK_NODES, (slot + 1) * BRICK_NODES));
      schedule[brickWord(slot, BRICK.KEY)] = Math.min(schedule[brickWord(slot, BRICK.KEY)], keyOf(lowest));
      schedule[brickWord(slot, BRICK.WAKE)] = WAKE_WHOLE;
      if (slicer.isDue) await slicer.yield();
    }
  }

  destroy(): void {
    this.#boundary.destroy();
  }
}
