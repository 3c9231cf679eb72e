import { brickGridSize, SITE_WORDS } from '../../core/grid/bricks.ts';
import { volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { seedKeyLimitOf } from '../../core/solver/problem.ts';
import type { Task, Threads } from '../../core/threads.ts';
import { fieldPlan } from '../field.ts';
import { allocate } from '../kernels/heap.ts';
import { markSources, SiteTable } from '../site-table.ts';

/*
 * A point that wins no node within its own batch wins none in the whole cloud. So helpers seed batches by
 * themselves, and pass on only the winners. The field comes out the same whichever batches were thinned.
 */

/** The bricks that one batch may touch, 8 MiB of them, and the largest page table that is cleared for it. */
const MAX_BRICKS = 2048;
const MAX_TABLE = 2 ** 21;

type Sites = Uint32Array<ArrayBuffer>;

/** Those of a region need not be. */
function areInside(sites: Sites, [nx, ny, nz]: Vec3): boolean {
  const floats = new Float32Array(sites.buffer, sites.byteOffset, sites.length);
  for (let at = 0; at < floats.length; at += SITE_WORDS) {
    const [x, y, z] = [floats[at], floats[at + 1], floats[at + 2]];
    if (x < 0 || y < 0 || z < 0 || x > nx - 1 || y > ny - 1 || z > nz - 1) return false;
  }
  return true;
}

export const thinTask: Task<{ sites: Sites; nodes: Vec3; keyLimit: number }, { sites: Sites }> = {
  name: 'thin',
  run({ sites, nodes, keyLimit }) {
    if (!areInside(sites, nodes)) return { sites };
    const size = brickGridSize(nodes);
    const count = sites.length / SITE_WORDS;
    const heap = allocate({
      table: [Uint32Array, volumeOf(size)],
      opened: [Uint8Array, MAX_BRICKS + 1],
      ...fieldPlan({ links: new Uint32Array(), slots: MAX_BRICKS + 1 }, count),
    });
    try {
      const { arrays, kernels } = heap;
      const table = new SiteTable(arrays.sites);
      table.add(sites);
      const target = {
        table: arrays.table.fill(0),
        opened: arrays.opened.fill(0),
        size,
        keyLimit,
        spareSlots: MAX_BRICKS,
      };
      const bricks = kernels.seed(arrays, target, 0, count);
      if (bricks > MAX_BRICKS) return { sites };
      const marks = new Int32Array(count + 1);
      for (let slot = 1; slot <= bricks; slot++) markSources(arrays.sources, slot, marks);
      table.keepMarked(marks);
      sites.set(table.words.subarray(0, table.count * SITE_WORDS));
      return { sites: sites.subarray(0, table.count * SITE_WORDS) };
    } finally {
      heap.release();
    }
  },
};

/** See `CpuEngine.thin`. */
export async function thin(
  sites: Sites,
  header: FieldHeader,
  threads: Threads,
  signal: AbortSignal,
): Promise<Sites> {
  const nodes = header.grid.size;
  if (volumeOf(brickGridSize(nodes)) > MAX_TABLE) return sites;
  return (await threads.run(thinTask, { sites, nodes, keyLimit: seedKeyLimitOf(header) }, { signal })).sites;
}
