import { SITE_WORDS } from '../../core/grid/bricks.ts';
import type { Cloud, PointBatch } from '../../core/cloud.ts';
import { SITE_BATCH } from '../../core/solver/engine.ts';
import type { Box, Grid } from '../../core/grid/grid.ts';

const OPAQUE = 0xff000000;

/** Converts the points from `first` that lie in `box`. The origin is subtracted before float32 rounds. */
function toSites(
  { positions, colors }: PointBatch,
  first: number,
  grid: Grid,
  { min, max }: Box,
): Uint32Array<ArrayBuffer> {
  const end = Math.min(first + SITE_BATCH, positions.length / 3);
  const words = new Uint32Array((end - first) * SITE_WORDS);
  const floats = new Float32Array(words.buffer);
  // Plain arrays hold whole numbers and fractions in different forms, and the loop would be compiled anew for each.
  const [low, high, origin] = [min, max, grid.origin].map((place) => Float64Array.from(place));
  const per = Float64Array.from(grid.spacing, (spacing) => 1 / spacing);
  let at = 0;
  for (let i = 3 * first; i < 3 * end; i += 3) {
    const x = positions[i];
    const y = positions[i + 1];
    const z = positions[i + 2];
    if (x < low[0] || y < low[1] || z < low[2] || x > high[0] || y > high[1] || z > high[2]) continue;
    floats[at] = Math.max(0, (x - origin[0]) * per[0]);
    floats[at + 1] = Math.max(0, (y - origin[1]) * per[1]);
    floats[at + 2] = Math.max(0, (z - origin[2]) * per[2]);
    if (colors) words[at + 3] = OPAQUE | colors[i] | (colors[i + 1] << 8) | (colors[i + 2] << 16);
    at += SITE_WORDS;
  }
  return words.subarray(0, at);
}

/** One pass over a cloud, as sites. It can be repeated. */
export class CloudSites {
  readonly points: number;
  /** Points in the box, once a pass has ended. */
  used = 0;
  /** Told of the share of a pass that is done. */
  onProgress: (fraction: number) => void = () => undefined;
  readonly #cloud: Cloud;
  readonly #grid: Grid;
  readonly #box: Box;

  constructor(cloud: Cloud, grid: Grid, box: Box) {
    this.points = cloud.info.points;
    this.#cloud = cloud;
    this.#grid = grid;
    this.#box = box;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint32Array<ArrayBuffer>> {
    let seen = 0;
    this.used = 0;
    for await (const batch of this.#cloud.batches()) {
      const count = batch.positions.length / 3;
      for (let first = 0; first < count; first += SITE_BATCH) {
        const sites = toSites(batch, first, this.#grid, this.#box);
        this.used += sites.length / SITE_WORDS;
        if (sites.length > 0) yield sites;
        this.onProgress((seen + Math.min(count, first + SITE_BATCH)) / this.points);
      }
      seen += count;
    }
  }
}
