import { SITE_WORDS } from '../../core/grid/bricks.ts';
import type { Cloud, PointBatch } from '../../core/cloud.ts';
import { SITE_BATCH, type SiteSource, type SiteStream } from '../../core/solver/engine.ts';
import type { Box, Grid } from '../../core/grid/grid.ts';
import { spareBuffer, takeBuffer } from '../../core/spare-buffers.ts';

const OPAQUE = 0xff000000;

/** Converts the points from `first` that lie in `box`. The origin is subtracted before float32 rounds. */
function toSites(
  { positions, colors }: PointBatch,
  first: number,
  grid: Grid,
  { min, max }: Box,
  buffer: ArrayBuffer,
): Uint32Array<ArrayBuffer> {
  const end = Math.min(first + SITE_BATCH, positions.length / 3);
  const words = new Uint32Array(buffer);
  const floats = new Float32Array(words.buffer);
  // Plain arrays hold whole numbers and fractions in different forms, and the loop would be compiled anew for each.
  const [low, high, origin] = [min, max, grid.origin].map((place) => Float64Array.from(place));
  const per = Float64Array.from(grid.spacing, (spacing) => 1 / spacing);
  // The grid may start a rounding error inside its box. A region's box is wider than that.
  const floor = low.map((edge, axis) => ((origin[axis] - edge) * per[axis] < 1 ? 0 : -Infinity));
  let at = 0;
  for (let i = 3 * first; i < 3 * end; i += 3) {
    const x = positions[i];
    const y = positions[i + 1];
    const z = positions[i + 2];
    if (x < low[0] || y < low[1] || z < low[2] || x > high[0] || y > high[1] || z > high[2]) continue;
    floats[at] = Math.max(floor[0], (x - origin[0]) * per[0]);
    floats[at + 1] = Math.max(floor[1], (y - origin[1]) * per[1]);
    floats[at + 2] = Math.max(floor[2], (z - origin[2]) * per[2]);
    words[at + 3] = colors ? OPAQUE | colors[i] | (colors[i + 1] << 8) | (colors[i + 2] << 16) : 0;
    at += SITE_WORDS;
  }
  return words.subarray(0, at);
}

/** The points of a cloud that lie in a box, as sites. A pass can be repeated. */
export class CloudSites implements SiteStream, SiteSource {
  readonly points: number;
  /** Told of the share of a pass that is done. */
  onProgress: ((fraction: number) => void) | undefined;
  readonly #cloud: Cloud;
  readonly #grid: Grid;
  readonly #box: Box;
  readonly #onEnd: (used: number) => void;

  /** @param onEnd Told, at the end of a pass, how many points lay in the box. */
  constructor(cloud: Cloud, grid: Grid, box: Box, onEnd: (used: number) => void) {
    this.points = cloud.info.points;
    this.#cloud = cloud;
    this.#grid = grid;
    this.#box = box;
    this.#onEnd = onEnd;
  }

  [Symbol.asyncIterator](): AsyncGenerator<Uint32Array<ArrayBuffer>> {
    return this.from(0);
  }

  async *from(skipped: number): AsyncGenerator<Uint32Array<ArrayBuffer>> {
    const buffer = takeBuffer();
    let [seen, used] = [0, 0];
    for await (const batch of this.#cloud.batches()) {
      const count = batch.positions.length / 3;
      for (let first = 0; first < count; first += SITE_BATCH) {
        const sites = toSites(batch, first, this.#grid, this.#box, buffer);
        const wanted = sites.subarray(Math.max(0, skipped - used) * SITE_WORDS);
        used += sites.length / SITE_WORDS;
        if (wanted.length > 0) yield wanted;
        this.onProgress?.((seen + Math.min(count, first + SITE_BATCH)) / this.points);
      }
      seen += count;
    }
    spareBuffer(buffer);
    this.#onEnd(used);
  }
}
