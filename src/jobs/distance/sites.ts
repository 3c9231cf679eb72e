import type { Cloud, PointBatch, ScanCursor } from '../../core/cloud.ts';
import { SITE_WORDS } from '../../core/grid/bricks.ts';
import { SITE_BATCH } from '../../core/solver/engine.ts';
import { spareBuffer, takeBuffer } from '../../core/spare-buffers.ts';
import { inOrder, type Threads } from '../../core/threads.ts';
import type { Plan } from './plan.ts';

const OPAQUE = 0xff << 24;

export type Sites = Uint32Array<ArrayBuffer>;

/** Up to `SITE_BATCH` sites, on loan. */
export interface SiteBatch {
  sites: Sites;
  /** The points that they stand for, which are more if they were thinned. */
  points: number;
  /** Set if they end with a chunk: where a pass could go on from. */
  next?: ScanCursor;
  progress: number;
}

/** Converts the points from `first` to before `end` that count, into `words`. The origin is subtracted before float32 rounds. */
function toSites(
  { positions, colors }: PointBatch,
  first: number,
  end: number,
  { header: { grid }, counted }: Plan,
  words: Sites,
): number {
  const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  const colorWords = new Int32Array(words.buffer, words.byteOffset, words.length);
  // Plain arrays hold whole numbers and fractions in different forms, and the loop would be compiled anew for each.
  const [x0, y0, z0, x1, y1, z1, left, front, bottom, per] = Float64Array.of(
    ...counted.min,
    ...counted.max,
    ...grid.origin,
    1 / grid.spacing[0],
  );
  // The grid may start a rounding error inside its box. A region's box is wider than that.
  const floor = (left - x0) * per < 1 ? 0 : -Infinity;
  let at = 0;
  for (let i = 3 * first; i < 3 * end; i += 3) {
    if (positions[i] < x0 || positions[i + 1] < y0 || positions[i + 2] < z0) continue;
    if (positions[i] > x1 || positions[i + 1] > y1 || positions[i + 2] > z1) continue;
    const x = (positions[i] - left) * per;
    const y = (positions[i + 1] - front) * per;
    const z = (positions[i + 2] - bottom) * per;
    floats[at] = x > floor ? x : floor;
    floats[at + 1] = y > floor ? y : floor;
    floats[at + 2] = z > floor ? z : floor;
    colorWords[at + 3] = colors ? OPAQUE | colors[i] | (colors[i + 1] << 8) | (colors[i + 2] << 16) : 0;
    at += SITE_WORDS;
  }
  return at;
}

/**
 * Each batch is its reader's, in a spare buffer. Small chunks share one. Where batches end follows from the points that
 * count alone, so a pass that starts at a `next`, or leaves out chunks with no such point, gives the same ones.
 */
async function* batchesOf(cloud: Cloud, plan: Plan, from: ScanCursor | undefined): AsyncGenerator<SiteBatch> {
  let words = new Uint32Array(takeBuffer());
  let [filled, progress] = [0, 0];
  let next: ScanCursor | undefined;
  for await (const batch of cloud.batches({ box: plan.counted, from })) {
    const count = batch.positions.length / 3;
    for (let first = 0; first < count; first += SITE_BATCH) {
      const end = Math.min(count, first + SITE_BATCH);
      // A spare buffer holds two batches.
      const added = toSites(batch, first, end, plan, words.subarray(filled));
      if (filled + added > SITE_BATCH * SITE_WORDS) {
        const full = words.subarray(0, filled);
        (words = new Uint32Array(takeBuffer())).set(new Uint32Array(full.buffer, 4 * filled, added));
        yield { sites: full, points: filled / SITE_WORDS, next, progress };
        filled = 0;
      }
      filled += added;
      next = end === count ? batch.next : undefined;
      progress = batch.progress ?? progress;
      // A long stretch with no point that counts is progress too.
      if (filled === 0) yield { sites: new Uint32Array(), points: 0, next, progress };
    }
  }
  yield { sites: words.subarray(0, filled), points: filled / SITE_WORDS, next, progress: 1 };
}

/** Passes on the sites that can matter, in the same buffer. */
export type Thin = (sites: Sites) => Promise<Sites>;

/** One pass over the points of a cloud that count for a plan. */
export async function* readSites(
  cloud: Cloud,
  plan: Plan,
  thinning: { thin?: Thin; threads: Threads },
  from?: ScanCursor,
): AsyncGenerator<SiteBatch> {
  const { thin, threads } = thinning;
  const batches = batchesOf(cloud, plan, from);
  const thinned =
    thin &&
    inOrder(threads, batches, async (batch) =>
      batch.points > 0 ? { ...batch, sites: await thin(batch.sites) } : batch,
    );
  for await (const batch of thinned ?? batches) {
    yield batch;
    spareBuffer(batch.sites.buffer);
  }
}
