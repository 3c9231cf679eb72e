import { BRICK_NODES, SITE_WORDS } from '../../core/grid/bricks.ts';
import { SITE_BATCH, type SiteStream } from '../../core/solver/engine.ts';
import type { Problem } from '../../core/solver/problem.ts';
import { BRICK, brickWord, WAKE_WHOLE } from '../../core/solver/schedule.ts';
import { firstSiteCapacity, nextSiteCapacity } from '../../core/solver/site-table.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import { MAX_SITES } from '../site-table.ts';
import type { FimField } from './solve.ts';

/** The most that the site table can come to hold. Memory that it never reaches is never touched. */
export function siteRoom({ layout }: Problem, points: number): number {
  const afterPruning = 2 * layout.bricks * BRICK_NODES + SITE_BATCH;
  return Math.min(points, MAX_SITES, Math.max(firstSiteCapacity(points), afterPruning));
}

/** Seeds a field with the keys and the winners that the shaders find. Points that win no node are pruned. */
export async function seedField(
  field: FimField,
  problem: Problem,
  stream: SiteStream,
  signal: AbortSignal,
): Promise<void> {
  const { arrays, kernels, sites, layout } = field;
  const keyLimit = problem.seedKeyLimit;
  arrays.table.set(layout.table);
  const target = {
    table: arrays.table,
    opened: arrays.opened.fill(0),
    size: layout.size,
    keyLimit,
    spareSlots: 0,
  };
  const slicer = new TimeSlicer(signal);
  const opened = (): number[] => field.slotsWhere((slot) => arrays.opened[slot] === 1);

  let capacity = firstSiteCapacity(stream.points);
  for await (const batch of stream) {
    if (sites.count + batch.length / SITE_WORDS > capacity) {
      await sites.prune(arrays.sources, opened(), slicer);
      capacity = nextSiteCapacity(sites.count, capacity, MAX_SITES);
    }
    const first = sites.count;
    sites.add(batch);
    kernels.seed(arrays, target, first, sites.count);
    if (slicer.isDue) await slicer.yield();
  }

  await sites.prune(arrays.sources, opened(), slicer);
  for (const slot of opened()) {
    if (slot % 256 === 0 && slicer.isDue) await slicer.yield();
    if (!kernels.finishSeeds(arrays, slot)) continue;
    arrays.schedule[brickWord(slot, BRICK.KEY)] = 0;
    arrays.schedule[brickWord(slot, BRICK.WAKE)] = WAKE_WHOLE;
    field.stamp(slot);
  }
}
