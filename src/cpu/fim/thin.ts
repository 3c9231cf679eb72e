import { SITE_WORDS } from '../../core/grid/bricks.ts';
import { volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import { spareBuffer, takeBuffer } from '../../core/spare-buffers.ts';
import { inOrder, type Task, type Threads } from '../../core/threads.ts';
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

/** Thinning that keeps more than this share is not worth it, and is tried again only after this many batches. */
const POOR_SHARE = 0.6;
const REST = 16;

type Sites = Uint32Array<ArrayBuffer>;

export const thinTask: Task<{ sites: Sites; size: Vec3; keyLimit: number }, { sites: Sites }> = {
  name: 'thin',
  run({ sites, size, keyLimit }) {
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

/** The same batches, less points that cannot seed a grid with this many bricks along each axis. */
export async function* thinned(
  batches: AsyncIterable<Sites>,
  size: Vec3,
  keyLimit: number,
  threads: Threads,
  signal: AbortSignal,
): AsyncGenerator<Sites> {
  let rest = volumeOf(size) > MAX_TABLE ? Infinity : 0;
  const results = inOrder(threads, batches, async (batch) => {
    const sites = new Uint32Array(takeBuffer(batch.byteLength), 0, batch.length);
    sites.set(batch);
    if (threads.ready === 0 || rest-- > 0) return sites;
    const { length } = sites;
    const kept = (await threads.run(thinTask, { sites, size, keyLimit }, { signal })).sites;
    if (kept.length > POOR_SHARE * length) rest = REST;
    return kept;
  });
  for await (const sites of results) {
    yield sites;
    spareBuffer(sites.buffer);
  }
}
