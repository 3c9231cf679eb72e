import { BRICK_EDGE, brickGridSize, SITE_WORDS } from '../../core/grid/bricks.ts';
import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { seedKeyLimitOf } from '../../core/solver/problem.ts';
import { spareBuffer, takeBuffer } from '../../core/spare-buffers.ts';
import type { Task, Threads } from '../../core/threads.ts';
import { fieldPlan } from '../field.ts';
import { listAfter, listSites, stackLength } from '../kernels/candidates.ts';
import { SCRATCH_BYTES } from '../kernels/constants.ts';
import { allocate } from '../kernels/heap.ts';
import type { NodeBox } from '../kernels/kernels.ts';
import { markSources, SiteTable } from '../site-table.ts';
import { splitAtGrid } from '../split-sites.ts';

/*
 * A point that wins no node within its own batch wins none in the whole cloud. So helpers seed batches by
 * themselves, and pass on only the winners. The field comes out the same whichever batches were thinned.
 */

/** The bricks that one batch may touch, 8 MiB of them, and the largest page table that is cleared for it. */
const MAX_BRICKS = 2048;
const MAX_TABLE = 2 ** 21;

type Sites = Uint32Array<ArrayBuffer>;

/** Keeps, in place, the sites inside the grid that win a node. */
function winners(sites: Sites, nodes: Vec3, keyLimit: number): Sites {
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
    if (bricks > MAX_BRICKS) return sites;
    const marks = new Int32Array(count + 1);
    for (let slot = 1; slot <= bricks; slot++) markSources(arrays.sources, slot, marks);
    table.keepMarked(marks);
    sites.set(table.words.subarray(0, table.count * SITE_WORDS));
    return sites.subarray(0, table.count * SITE_WORDS);
  } finally {
    heap.release();
  }
}

/** Keeps, in place, the sites outside a region's grid that the exact method's filter keeps for the whole of it. */
function candidates(sites: Sites, nodes: Vec3): Sites {
  const count = sites.length / SITE_WORDS;
  const heap = allocate({ scratch: [Uint8Array, SCRATCH_BYTES], stack: [Float32Array, stackLength(count)] });
  const list = listSites(heap.arrays.stack, new Int32Array(sites.buffer, sites.byteOffset), 0, count);
  const box: NodeBox = { first: [0, 0, 0], size: perAxis((axis) => BRICK_EDGE * brickGridSize(nodes)[axis]) };
  const kept = heap.kernels.filter(heap.arrays, list, listAfter(list), box, Infinity).count;
  const { buffer, byteOffset, length } = heap.arrays.stack;
  const indices = new Int32Array(buffer, byteOffset + 3 * length + 4 * listAfter(list), kept);
  indices.forEach((site, at) =>
    sites.copyWithin(at * SITE_WORDS, site * SITE_WORDS, (site + 1) * SITE_WORDS),
  );
  heap.release();
  return sites.subarray(0, kept * SITE_WORDS);
}

export const thinTask: Task<{ sites: Sites; nodes: Vec3; keyLimit: number }, { sites: Sites }> = {
  name: 'thin',
  run({ sites, nodes, keyLimit }) {
    const buffer = takeBuffer();
    const [inside, outside] = splitAtGrid(sites, nodes, buffer);
    const kept = inside.length > 0 ? winners(inside, nodes, keyLimit).length : 0;
    const others = outside.length > 0 ? candidates(outside, nodes) : outside;
    sites.set(others, kept);
    spareBuffer(buffer);
    return { sites: sites.subarray(0, kept + others.length) };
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
